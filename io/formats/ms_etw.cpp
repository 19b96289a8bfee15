// Event Tracing for Windows as xperf prints it: the Microsoft production server and Exchange traces.

#include <fmt/format.h>

#include "io/formats/text_format.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Where a disk event has its fields, unless the header block says otherwise.
struct EventFields {
  std::size_t time = 1;
  std::size_t offset = 5;
  std::size_t size = 6;
  std::size_t disk = 8;
};

std::size_t field_named(const Row& header, std::string_view name) {
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (plain_name(header[i]) == plain_name(name)) return i;
  }
  refuse_field(header[0], "header of", fmt::format("complete: it lacks {}", name));
}

bool names_fields(const Row& row) {
  for (std::size_t i = 1; i < row.size(); ++i) {
    if (is_number(row[i])) return false;
  }
  return row.size() > 2;
}

std::uint64_t hexadecimal_field(std::string_view text, std::string_view what) {
  // Without its prefix, a number could be in either base.
  if (!is_word(text.substr(0, 2), "0x")) refuse_field(text, what, "hexadecimal, like 0x1000");
  return whole_field(text, what);
}

class EtwParser {
 public:
  Record operator()(const Row& row) {
    const std::string_view event = row[0];
    if (is_one_of(event, "beginheader|endheader")) return {.skip = reason::header};
    if (!is_one_of(event, "diskread|diskwrite")) {
      if (event.empty() || is_number(event) || row.size() < 2) refuse_field(event, "row", "an event");
      return {.skip = reason::other_event};
    }
    const bool write = is_word(event, "diskwrite");
    EventFields& fields = write ? write_fields_ : read_fields_;
    if (names_fields(row)) {
      fields = {field_named(row, "TimeStamp"), field_named(row, "ByteOffset"), field_named(row, "IOSize"),
                field_named(row, "DiskNum")};
      return {.skip = reason::header};
    }
    whole_field(row[fields.disk], "disk");
    return {.address = hexadecimal_field(row[fields.offset], "offset"),
            .length = hexadecimal_field(row[fields.size], "size"),
            .time_ns = time_field(row[fields.time], microsecond),
            .write = write,
            .device = row[fields.disk]};
  }

 private:
  EventFields read_fields_;
  EventFields write_fields_;
};

}  // namespace

TextFormat ms_etw_format() {
  Layout layout = timed_blocks;
  layout.clock_restarts = true;
  return {.name = "ms-etw", .layout = layout, .parse = one_record(EtwParser())};
}

}  // namespace arcsweep
