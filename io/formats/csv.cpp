// Delimited text whose columns the user, or a header, maps to roles.

#include <algorithm>

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/formats/text_formats.hpp"
#include "io/input/numbers.hpp"
#include "io/input/separator.hpp"

namespace arcsweep {
namespace {

using ColumnNames = std::map<std::string, std::string>;  // By role.
using ColumnIndexes = std::map<std::string, std::size_t>;

constexpr std::size_t header_search_rows = 64;
constexpr std::string_view usual_reads = "r|read|get|28";  // 28 and 2a are SCSI's commands.
constexpr std::string_view usual_writes = "w|write|put|set|2a";

class CsvParser {
 public:
  CsvParser(const ColumnIndexes& columns, const ReadSettings& settings) : settings_(&settings) {
    const auto column = [&](const std::string& role) {
      return columns.contains(role) ? std::optional(columns.at(role)) : std::nullopt;
    };
    key_ = column("key");
    offset_ = column("offset");
    length_ = columns.contains("length") ? column("length") : column("size");
    operation_ = column("op");
    time_ = column("time");
    device_ = column("device");
    priority_ = column("priority");
  }

  [[nodiscard]] Layout layout() const {
    Layout layout = offset_ ? timed_blocks : Layout{.sizes = length_.has_value()};
    layout.times = time_.has_value();
    layout.priorities = priority_.has_value();
    return layout;
  }

  Record operator()(const Row& row) const {
    if (row.has_open_quote()) refuse_field(row.between(0, row.size() - 1), "row", "whole: a quote is open");
    Record record;
    if (time_) record.time_ns = time_field(row[*time_], settings_->time_unit_ns.value_or(second));
    if (operation_) read_operation(row[*operation_], record);
    if (!record.skip.empty()) return record;
    if (key_) set_key(record, row[*key_]);
    if (offset_)
      record.address = whole_field(row[*offset_], "offset", settings_->offset_unit_bytes.value_or(1));
    if (length_) {
      record.length =
          whole_field(row[*length_], key_ ? "size" : "length", settings_->length_unit_bytes.value_or(1));
    }
    if (priority_) record.priority = checked_priority(whole_field(row[*priority_], "priority"));
    if (device_) record.device = row[*device_];
    if (device_ && record.device.empty()) refuse_field("", "device", "a name or a number");
    return record;
  }

 private:
  void read_operation(std::string_view text, Record& record) const {
    const auto among = [&](const std::vector<std::string>& words) {
      return std::ranges::any_of(words, [&](const std::string& word) { return is_word(text, word); });
    };
    const bool reads_given = !settings_->read_ops.empty();
    const bool writes_given = !settings_->write_ops.empty();
    if (text.empty()) refuse_field(text, "operation", "a read or a write");
    if (!reads_given && !writes_given) {
      record.write = is_one_of(text, usual_writes);
      if (record.write || is_one_of(text, usual_reads)) return;
      throw InputError("the operation " + in_quotes(text) + " is not known as a read or a write",
                       "List the spellings of a write with --write-ops.");
    }
    record.write = writes_given ? among(settings_->write_ops) : !among(settings_->read_ops);
    if (reads_given && !record.write && !among(settings_->read_ops)) record.skip = reason::other_operation;
  }

  const ReadSettings* settings_;
  std::optional<std::size_t> key_, offset_, length_, operation_, time_, device_, priority_;
};

char separator_of(const Lines& lines, const ReadSettings& settings) {
  if (settings.separator) return *settings.separator;
  const std::vector<char> likely = likely_separators(lines);
  if (likely.size() == 1) return likely.front();
  throw InputError({lines.name(), lines.sample().front().number},
                   fmt::format("its fields may be separated by \"{}\" or by \"{}\"", likely[0], likely[1]),
                   "Say which with --separator: comma, semicolon or bar.");
}

std::vector<std::string> cells_of(std::string_view line, char separator) {
  const Row row(line, separator);
  std::vector<std::string> cells;
  for (std::size_t i = 0; i < row.filled(); ++i) cells.emplace_back(row[i]);
  return cells;
}

struct CsvHeader {
  std::vector<std::string> names;
  std::size_t rows = 0;  // Of the sample, down to the header; 0 if it is above the sample.
  std::uint64_t line = 0;
};

// The first of the lines at the top that `suits`.
template <class Test>
std::optional<CsvHeader> find_header(const Lines& lines, char separator, Test suits) {
  for (std::size_t row = 0; row < std::min(lines.sample().size(), header_search_rows); ++row) {
    CsvHeader header{cells_of(lines.sample()[row].text, separator), row + 1, lines.sample()[row].number};
    if (suits(header.names)) return header;
  }
  CsvHeader above{cells_of(lines.heading(), separator)};
  return suits(above.names) ? std::optional(above) : std::nullopt;
}

std::vector<std::size_t> columns_named(const std::vector<std::string>& header, const std::string& name) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> alike;
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (header[i] == name) exact.push_back(i);
    if (plain_name(header[i]) == plain_name(name)) alike.push_back(i);
  }
  return exact.empty() ? alike : exact;
}

ColumnNames roles_in(const std::vector<std::string>& header) {
  ColumnNames names;
  for (const std::string_view role : column_roles) {
    if (!columns_named(header, std::string(role)).empty()) names.emplace(role, role);
  }
  return roles_are_complete(names) ? names : ColumnNames{};
}

ColumnNames names_from_header(const Lines& lines, char separator) {
  const auto header =
      find_header(lines, separator, [](const auto& names) { return !roles_in(names).empty(); });
  if (header) return roles_in(header->names);
  refuse_rounded_sample(lines);
  throw InputError({lines.name()}, "csv needs to know its columns, and no header names a key or an offset",
                   "Map them, by name or by number from 1: --columns offset=lbn,length=4,op=3.");
}

// The header that has every column given by name; none if all are given by number.
std::optional<CsvHeader> header_with(const ColumnNames& names, const Lines& lines, char separator) {
  std::vector<std::string> wanted;
  for (const auto& [role, name] : names) {
    if (!digits_value(name)) wanted.push_back(name);
  }
  if (wanted.empty()) return std::nullopt;
  const auto count_in = [&](const std::vector<std::string>& header) {
    return std::ranges::count_if(wanted,
                                 [&](const auto& name) { return !columns_named(header, name).empty(); });
  };
  auto header =
      find_header(lines, separator, [&](const auto& cells) { return count_in(cells) == std::ssize(wanted); });
  if (!header) header = find_header(lines, separator, [&](const auto& cells) { return count_in(cells) > 0; });
  if (!header) header = find_header(lines, separator, [](const auto& /*any*/) { return true; });
  for (const std::string& name : wanted) {
    const std::size_t found = columns_named(header->names, name).size();
    if (found == 1) continue;
    throw InputError(
        {lines.name(), header->line},
        fmt::format("the header has {} column {}", found == 0 ? "no" : "more than one", in_quotes(name)),
        fmt::format("Give a number from 1, or one of its names: {}.",
                    in_quotes(fmt::to_string(fmt::join(header->names, ", ")))));
  }
  return header;
}

// Where only keys are mapped every row parses, so a header must be told by the other columns or by its name.
std::size_t header_rows_above_keys(const Lines& lines, char separator, std::size_t key) {
  std::vector<std::string> keys;
  std::size_t wordy_rows = 0;  // At the top, without a number.
  std::size_t rows_with_numbers = 0;
  for (const SampleLine& line : lines.sample()) {
    const std::vector<std::string> cells = cells_of(line.text, separator);
    keys.push_back(key < cells.size() ? cells[key] : line.text);
    rows_with_numbers += std::ranges::any_of(cells, is_number) ? 1 : 0;
    wordy_rows += rows_with_numbers == 0 ? 1 : 0;
  }
  const bool several_columns =
      wordy_rows > 0 && cells_of(lines.sample()[wordy_rows - 1].text, separator).size() > 1;
  if (several_columns && rows_with_numbers > 0 && wordy_rows + rows_with_numbers == keys.size())
    return wordy_rows;
  return header_rows_among(keys, lines);
}

// A row wider than the header, or than most rows, has a stray separator that shifts its columns.
std::size_t usual_width(const Lines& lines, char separator) {
  std::vector<std::size_t> widths{0};
  for (const SampleLine& line : lines.sample()) widths.push_back(Row(line.text, separator).size());
  const std::size_t first = widths.size() > 1 ? widths[1] : 0;
  std::ranges::sort(widths);
  return std::max(first, widths[widths.size() / 2]);
}

}  // namespace

bool roles_are_complete(const ColumnNames& names) {
  const std::size_t lengths = names.count("length") + names.count("size");
  if (names.contains("key")) return !names.contains("offset") && lengths <= 1;
  return names.contains("offset") && lengths == 1;
}

TableFormat csv_table(const Lines& lines, const ReadSettings& settings) {
  const char separator = separator_of(lines, settings);
  const ColumnNames names = settings.columns.empty() ? names_from_header(lines, separator) : settings.columns;
  const std::optional<CsvHeader> header = header_with(names, lines, separator);
  ColumnIndexes columns;
  std::size_t needed = 1;
  for (const auto& [role, name] : names) {
    const std::optional<std::uint64_t> number = digits_value(name);
    columns[role] = number ? *number - 1 : columns_named(header->names, name).front();
    needed = std::max(needed, columns[role] + 1);
  }
  const CsvParser parser(columns, settings);
  const std::size_t width = header ? header->names.size() : usual_width(lines, separator);
  TableFormat table{{"csv", parser.layout(), "", needed, std::max(needed, width), parser}, separator};
  if (header) {
    table.header_rows = header->rows;
  } else if (settings.header_lines) {
    table.header_rows = 0;
  } else if (columns.size() == columns.count("key") + columns.count("device")) {
    table.header_rows = header_rows_above_keys(lines, separator, columns["key"]);
  }
  return table;
}

bool has_header_of_roles(const Lines& lines) {
  const auto all_roles = [](const std::vector<std::string>& names) {
    return names.size() > 1 && roles_in(names).size() == names.size();
  };
  return find_header(lines, likely_separators(lines).front(), all_roles).has_value();
}

}  // namespace arcsweep
