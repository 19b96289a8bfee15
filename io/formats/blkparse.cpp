// The default output of blkparse(1): "8,0 3 1 0.000000000 697 Q WS 223490 + 8 [kjournald]".

#include "io/formats/text_format.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

bool has_flag(std::string_view flags, std::string_view either_case) {
  return flags.find_first_of(either_case) != std::string_view::npos;
}

// A flush has no sector, and a SCSI command has its bytes, in brackets, in place of a count.
bool moves_no_blocks(const Row& row) {
  return row[7].starts_with('[') || row[8].starts_with('[') || row[8].starts_with('(');
}

// An I/O has a row for each step of its way. It counts where it is queued (Q), or else issued (D), or else
// completed (C).
Record parse_event(const Row& row, std::string_view major, std::string_view minor, bool completions_count) {
  const std::uint64_t time_ns = time_field(row[3], second);
  if (row[5].empty() || is_number(row[5])) refuse_field(row[5], "action", "a letter, such as Q");
  if (!is_one_of(row[5], completions_count ? "q|d|c" : "q|d")) return {.skip = reason::other_action};
  Record record{.time_ns = time_ns, .host = major, .device = minor};
  record.stand_in = is_word(row[5], "q") ? 0 : is_word(row[5], "d") ? 1 : 2;
  record.write = has_flag(row[6], "Ww");
  if (has_flag(row[6], "Dd")) {
    record.skip = reason::discard;
  } else if (moves_no_blocks(row)) {
    record.skip = reason::zero_length;
  } else {
    if (row[8] != "+") refuse_field(row[7], "extent", "like \"2048 + 8\"");
    record.address = whole_field(row[7], "sector", sector_bytes);
    record.length = whole_field(row[9], "sector count", sector_bytes);
    if (!record.write && !has_flag(row[6], "Rr")) record.skip = reason::other_operation;
  }
  return record;
}

class BlkparseParser {
 public:
  Record operator()(const Row& row) {
    const std::string_view first = row[0];
    const std::size_t comma = first.find(',');
    if (comma != std::string_view::npos && digits_value(first.substr(0, comma))) {
      const std::string_view minor = first.substr(comma + 1);
      whole_field(minor, "minor number");
      in_summary_ = false;
      only_completions_ = only_completions_ && !is_one_of(row[5], "q|d");
      return parse_event(row, first.substr(0, comma), minor, only_completions_);
    }
    const bool opens_summary = is_word(first.substr(0, 3), "cpu") || is_word(first.substr(0, 5), "total") ||
                               is_word(first.substr(0, 10), "throughput");
    in_summary_ = in_summary_ || opens_summary;
    if (in_summary_ || is_word(first.substr(0, 5), "input")) return {.skip = reason::other_event};
    refuse_field(first, "device", "like \"8,0\"");
  }

 private:
  bool in_summary_ = false;
  bool only_completions_ = true;
};

}  // namespace

TextFormat blkparse_format() {
  return {.name = "blkparse", .layout = timed_blocks, .parse = one_record(BlkparseParser())};
}

}  // namespace arcsweep
