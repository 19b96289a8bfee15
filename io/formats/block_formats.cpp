// Block traces with one request a row, in fixed fields.

#include <algorithm>
#include <limits>

#include "io/formats/text_format.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr double any_step = std::numeric_limits<double>::infinity();

std::string_view device_number(std::string_view text) {
  whole_field(text, "device");
  return text;
}

// Megiddo and Modha, FAST 2003.
Record parse_arc(const Row& row) {
  if (!is_number(row[2])) refuse_field(row[2], "third field", "a number");
  if (!is_number(row[3])) refuse_field(row[3], "request number", "a number");
  return {.address = whole_field(row[0], "first page"), .length = whole_field(row[1], "page count")};
}

// Four bare numbers could be anything, unless the last counts the rows or the last two are unused.
bool is_certainly_arc(const SampleRows& rows) {
  const bool unused =
      std::ranges::all_of(rows, [](const auto& row) { return row[2] == "0" && row[3] == "0"; });
  return unused || (rows.front()[3] != rows.back()[3] && mostly_rises(rows, 3, 1));
}

// MSR Cambridge: Narayanan, Donnelly and Rowstron, FAST 2008.
Record parse_msr(const Row& row) {
  return {.address = whole_field(row[4], "offset"),
          .length = whole_field(row[5], "size"),
          .time_ns = time_field(row[0], 100 * nanosecond),
          .write = is_write(row[3]),
          .host = row[1],
          .device = device_number(row[2])};
}

// Koller and Rangaswami, FAST 2010. A process's name may have spaces, so fields count from the right.
Record parse_fiu(const Row& row) {
  const std::size_t end = std::max<std::size_t>(row.filled(), 9);
  if (!is_number(row[1])) refuse_field(row[1], "pid", "a number");
  return {.address = whole_field(row[end - 6], "sector", sector_bytes),
          .length = whole_field(row[end - 5], "sector count", sector_bytes),
          .time_ns = time_field(row[0], nanosecond),
          .write = is_write(row[end - 4]),
          .host = device_number(row[end - 3]),
          .device = device_number(row[end - 2])};
}

// Storage Performance Council.
Record parse_spc(const Row& row) {
  return {.address = whole_field(row[1], "block", sector_bytes),
          .length = whole_field(row[2], "size"),
          .time_ns = time_field(row[4], second),
          .write = is_write(row[3]),
          .device = device_number(row[0])};
}

// Lee et al., SYSTOR 2017.
Record parse_systor(const Row& row) {
  const std::uint64_t time_ns = time_field(row[0], second);
  if (row[2].empty()) return {.skip = reason::other_operation};
  return {.address = whole_field(row[4], "offset"),
          .length = whole_field(row[5], "size"),
          .time_ns = time_ns,
          .write = is_write(row[2]),
          .device = device_number(row[3])};
}

Record parse_alibaba(const Row& row) {
  return {.address = whole_field(row[2], "offset"),
          .length = whole_field(row[3], "length"),
          .time_ns = time_field(row[4], microsecond),
          .write = is_write(row[1]),
          .device = device_number(row[0])};
}

Record parse_tencent(const Row& row) {
  const std::uint64_t operation = whole_field(row[3], "operation");
  if (operation > 1) refuse_field(row[3], "operation", "0 for a read or 1 for a write");
  return {.address = whole_field(row[1], "sector", sector_bytes),
          .length = whole_field(row[2], "sector count", sector_bytes),
          .time_ns = time_field(row[0], second),
          .write = operation == 1,
          .device = device_number(row[4])};
}

// Five or six fields with an R or a W are common enough to ask that the time be where the format has it.
template <std::size_t field>
bool has_clock_in(const SampleRows& rows) {
  return mostly_rises(rows, field, any_step);
}

// DiskSim counts milliseconds, with decimals; SSDsim and MQSim count nanoseconds.
void adapt_disksim(TextFormat& format, const Lines& lines, const ReadSettings& settings) {
  const bool decimals = std::ranges::any_of(lines.sample(), [](const SampleLine& line) {
    return std::ranges::any_of(separators, [&](char separator) {
      const Row row(line.text, separator);
      return row.filled() == 5 && is_number(row[0]) && !digits_value(row[0]) && !row[0].ends_with(',');
    });
  });
  if (!settings.time_unit_ns) {
    format.remarks.emplace_back(decimals ? "Times have decimals, so they were read as DiskSim's "
                                           "milliseconds. --time-unit gives another unit."
                                         : "Times are whole, so they were read as SSDsim's and MQSim's "
                                           "nanoseconds. --time-unit gives another unit.");
  }
  format.parse = one_record(
      [unit_ns = settings.time_unit_ns.value_or(decimals ? millisecond : nanosecond)](const Row& row) {
        const auto flags = digits_value(row[4].substr(is_word(row[4].substr(0, 2), "0x") ? 2 : 0), 16);
        if (!flags) refuse_field(row[4], "flags", "a hexadecimal number");
        return Record{.address = whole_field(row[2], "sector", sector_bytes),
                      .length = whole_field(row[3], "sector count", sector_bytes),
                      .time_ns = time_field(row[0], unit_ns),
                      .write = *flags % 2 == 0,
                      .device = device_number(row[1])};
      });
}

// fio's iolog: file, action, and perhaps offset and length. Version 3 puts microseconds before them.
template <bool timed>
Record parse_fio(const Row& row) {
  constexpr std::size_t file = timed ? 1 : 0;
  if (is_word(row[0], "fio") && is_word(row[3], "iolog")) {
    if (row[2] != (timed ? "3" : "2")) refuse_field(row[2], "version", "2 or 3, and the same throughout");
    return {.skip = reason::header};
  }
  const std::uint64_t time_ns = timed ? time_field(row[0], microsecond) : 0;
  const std::string_view action = row[file + 1];
  if (is_word(action, "trim")) return {.skip = reason::discard};
  if (is_one_of(action, "add|open|close|wait|sync|datasync|sync_file_range"))
    return {.skip = reason::other_operation};
  if (!is_one_of(action, "read|write"))
    refuse_field(action, "operation", "one of fio's, such as read or open");
  return {.address = whole_field(row[file + 2], "offset"),
          .length = whole_field(row[file + 3], "length"),
          .time_ns = time_ns,
          .write = is_write(action),
          .device = row[file]};
}

void adapt_fio(TextFormat& format, const Lines& lines, const ReadSettings& /*settings*/) {
  for (const SampleLine& line : lines.sample()) {
    const Row row(line.text, blanks);
    format.layout.times = is_number(row[0]) || (is_word(row[0], "fio") && row[2] == "3");
    if (is_word(row[0], "fio") || is_one_of(row[format.layout.times ? 2 : 1], "add|open|read|write")) break;
  }
  format.parse = one_record(format.layout.times ? parse_fio<true> : parse_fio<false>);
}

bool names_fio(const SampleRows& rows) { return is_word(rows.front()[0], "fio"); }

}  // namespace

std::vector<TextFormat> block_formats() {
  return {
      {"arc", Layout{.addressing = Addressing::pages, .page_bytes = sector_bytes},
       "page|firstpage|start|block|lba|offset|key, count|pagecount|pages|blocks|length|size, ignored|ignore, "
       "request|requestnumber|time|timestamp",
       4, 4, one_record(parse_arc), is_certainly_arc},
      {"msr", timed_blocks,
       "time|timestamp, host|hostname, disk|disknumber, type|op, offset, size|length, response|responsetime",
       7, 7, one_record(parse_msr)},
      {"fiu", timed_blocks,
       "time|timestamp|ts, pid, process, sector|lba, sectors|size, op|type, major, minor, hash|md5", 9,
       Row::most_fields, one_record(parse_fiu)},
      {"spc", timed_blocks,
       "unit|asu|device, block|lba|sector, size|bytes|length, op|opcode|type, time|timestamp", 5,
       Row::most_fields, one_record(parse_spc), has_clock_in<4>},
      {"systor", timed_blocks,
       "time|timestamp, response|responsetime, type|iotype|op, lun|device, offset, size|bytes|length", 6, 6,
       one_record(parse_systor), has_clock_in<0>},
      {"alibaba", timed_blocks, "device|deviceid, op|opcode|type, offset, length|size|bytes, time|timestamp",
       5, 5, one_record(parse_alibaba), has_clock_in<4>},
      {"tencent", timed_blocks,
       "time|timestamp, sector|offset, sectors|size|length, type|iotype|op, volume|volumeid|device", 5, 5,
       one_record(parse_tencent), never_certain},
      {.name = "disksim",
       .layout = timed_blocks,
       .fields = "time|timestamp, device|disk, sector|block|lba, sectors|size, flags|type",
       .least_fields = 5,
       .most_fields = 5,
       .is_certain = never_certain,
       .adapt = adapt_disksim,
       .takes_time_unit = true},
      {.name = "fio",
       .layout = timed_blocks,
       .least_fields = 2,
       .most_fields = 5,
       .is_certain = names_fio,
       .adapt = adapt_fio},
  };
}

}  // namespace arcsweep
