#include "io/formats/csv.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/text.hpp"
#include "io/formats/csv_rows.hpp"
#include "io/formats/keys.hpp"
#include "io/input/separator.hpp"

namespace arcsweep {
namespace {

char separator_of(const SampledText& sample, const ReadSettings& settings) {
  if (settings.separator) return *settings.separator;
  const std::vector<char> likely = likely_separators(sample.lines());
  if (likely.size() > 1) {
    throw InputError(sample.where(0),
                     fmt::format("its fields may be separated by \"{}\" or by \"{}\"", likely[0], likely[1]),
                     "Say which with --separator: comma, semicolon or bar.");
  }
  // Rows of unequal width have no likely separator.
  const bool several =
      std::ranges::any_of(settings.columns, [](const auto& named) { return named.second != "1"; });
  return several && sample.shape(likely[0]).widest() == 1 ? blanks : likely[0];
}

struct CsvHeader {
  Header names;
  std::size_t rows = 0;  // Of the sample, down to the header; 0 if it is above the sample.
  std::uint64_t line = 0;
};

// The first of the lines at the top that `suits`.
template <class Test>
std::optional<CsvHeader> find_header(const SampledText& sample, char separator, Test suits) {
  for (std::size_t row = 0; row < std::min(sample.rows().size(), most_header_rows); ++row) {
    const Header& cells = sample.shape(separator).cells(row);
    if (suits(cells)) return CsvHeader{cells, row + 1, sample.rows()[row].number};
  }
  CsvHeader above{cells_of(sample.lines().heading(), separator)};
  return suits(above.names) ? std::optional(above) : std::nullopt;
}

// "3+4" is two columns, unless the header has one of that name.
std::vector<std::string_view> parts_of(std::string_view column, const Header& header) {
  return std::ranges::count(header, column) != 0 ? std::vector{column} : split(column, '+');
}

// Those that are not given by number.
std::vector<std::string_view> names_wanted(const ColumnNames& names, const Header& header) {
  std::vector<std::string_view> wanted;
  for (const auto& [role, column] : names) {
    for (const std::string_view part : parts_of(column, header)) {
      if (!digits_value(part)) wanted.push_back(part);
    }
  }
  return wanted;
}

std::size_t names_lacking(const ColumnNames& names, const Header& header) {
  return std::ranges::count_if(names_wanted(names, header),
                               [&](std::string_view name) { return columns_named(header, name).empty(); });
}

// The header that has every column given by name; none if all are given by number.
std::optional<CsvHeader> header_with(const ColumnNames& names, const SampledText& sample, char separator) {
  const std::size_t wanted = names_wanted(names, {}).size();
  if (wanted == 0) return std::nullopt;
  std::optional<CsvHeader> header;
  for (const std::size_t lacking : {std::size_t{0}, wanted - 1, wanted}) {
    if (!header)
      header = find_header(sample, separator,
                           [&](const Header& cells) { return names_lacking(names, cells) <= lacking; });
  }
  for (const std::string_view name : names_wanted(names, header->names)) {
    const std::size_t found = columns_named(header->names, name).size();
    if (found == 1) continue;
    throw InputError(
        {sample.lines().name(), header->line},
        fmt::format("the header has {} column {}", found == 0 ? "no" : "more than one", in_quotes(name)),
        fmt::format("Give --columns a number from 1, or one of its names: {}.",
                    in_quotes(fmt::to_string(fmt::join(header->names, ", ")))));
  }
  return header;
}

ColumnIndexes indexes_of(const ColumnNames& names, const Header& header, const Location& where) {
  ColumnIndexes columns;
  for (const auto& [role, column] : names) {
    for (const std::string_view part : parts_of(column, header)) {
      const std::optional<std::uint64_t> number = digits_value(part);
      if (number && (*number == 0 || *number >= Row::most_fields))
        throw InputError(where, fmt::format("there is no column {}", *number), "Count columns from 1.");
      columns[role].push_back(number ? *number - 1 : columns_named(header, part).front());
    }
    if (columns[role].size() > 1 && !(names.contains("key") && is_one_of(role, "key|size|length"))) {
      throw InputError(where, fmt::format("{} has several columns: {}", role, in_quotes(column)),
                       "Give it one. Only an object's key and size may have more.");
    }
  }
  return columns;
}

// Rows above a header could be notes on the file, or the data of another that cat has joined to it.
void refuse_data_above(const CsvHeader& header, const TableFormat& table, const SampledText& sample) {
  const Shape& shape = sample.shape(table.separator);
  for (std::size_t row = 0; row + 1 < header.rows; ++row) {
    TextFormat format = table.format;
    if (shape.cells(row).size() != header.names.size() || shape.kind_of(row) != Shape::Kind::data ||
        try_row(Row(sample.rows()[row].text, table.separator), format).error)
      continue;
    throw InputError(
        sample.where(row),
        fmt::format("{} reads as data, but the header is below it, on line {}",
                    in_quotes(sample.rows()[row].text), header.line),
        fmt::format("Move the header to the top; or give --header-lines {} if all above it is no data.",
                    header.line));
  }
}

// Where only keys are mapped every row parses, and one column has nothing but its words to tell a header by.
std::size_t header_rows_above_keys(const SampledText& sample, char separator, std::size_t key) {
  std::vector<std::string> keys;
  for (std::size_t row = 0; row < sample.rows().size(); ++row) {
    const Header& cells = sample.shape(separator).cells(row);
    keys.push_back(key < cells.size() ? cells[key] : sample.rows()[row].text);
  }
  return header_rows_among(keys, sample.lines());
}

// Disks are read in whole sectors, so offsets or lengths that are not probably count sectors.
void remark_on_units(const ColumnIndexes& columns, const SampledText& sample, const ReadSettings& settings,
                     TableFormat& table) {
  const Shape& shape = sample.shape(table.separator);
  const auto mostly_unaligned = [&](const std::string& role, std::uint64_t below) {
    std::size_t unaligned = 0;
    for (std::size_t row = table.top.rows; row < sample.rows().size(); ++row) {
      const std::size_t column = columns.at(role).front();
      const auto value =
          column < shape.cells(row).size() ? digits_value(shape.cells(row)[column]) : std::nullopt;
      unaligned += value && *value % sector_bytes != 0 && *value < below ? 1 : 0;
    }
    return 2 * unaligned > sample.rows().size() - table.top.rows;
  };
  const std::size_t offset = columns.at("offset").front();
  const bool named_so = offset < table.top.names.size() && names_sectors(table.top.names[offset]);
  if (!settings.offset_unit_bytes && (named_so || mostly_unaligned("offset", UINT64_MAX))) {
    table.format.remarks.emplace_back(
        "Offsets were read as bytes, but look like sectors. If they are, give --offset-unit 512.");
  }
  if (!settings.length_unit_bytes &&
      mostly_unaligned(columns.contains("length") ? "length" : "size", sector_bytes)) {
    table.format.remarks.emplace_back(
        "Lengths were read as bytes, but look like sectors. If they are, give --length-unit 512.");
  }
}

// A user who maps the columns has chosen what to leave out, but may not know what a count means.
void remark_on_unused(const ColumnNames& names, const SampledText& sample, bool mapped, TableFormat& table) {
  for (const auto& [role, name] : likely_roles(table.top.names, names, sample.shape(table.separator))) {
    if (mapped && role != "count") continue;
    ColumnNames more = names;
    more.emplace(role, name);
    if (!roles_are_complete(more)) continue;
    table.format.remarks.push_back(
        fmt::format("The column {} was not read. If it is the {}, give --columns {}.", in_quotes(name), role,
                    spelled_columns(more)));
  }
}

TableFormat table_with(const ColumnNames& names, const Dialect& dialect, char separator,
                       const SampledText& sample, const ReadSettings& settings) {
  const std::optional<CsvHeader> header = header_with(names, sample, separator);
  const ColumnIndexes columns = indexes_of(names, header ? header->names : Header{}, {sample.lines().name()});
  TableFormat table{csv_format(columns, separator, dialect, settings), separator};
  if (header) {
    table.top = {header->rows, header->names};
    refuse_data_above(*header, table, sample);
  } else {
    table.top = top_of(sample, separator, table.format, settings.header_lines.has_value());
    const bool only_keys = columns.size() == columns.count("key") + columns.count("device");
    if (only_keys && table.top.rows == 0 && !settings.header_lines)
      table.top.rows = header_rows_above_keys(sample, separator, columns.at("key").front());
  }
  // A row wider than its header has a stray separator, which shifts its columns.
  std::size_t width = header ? 0 : sample.shape(separator).usual_width(table.top.rows);
  for (const auto& [role, indexes] : columns) width = std::max(width, std::ranges::max(indexes) + 1);
  (table.top.names.empty() ? table.usual_width : table.format.most_fields) =
      std::max(width, table.top.names.size());
  if (dialect.name != "csv") return table;
  if (columns.contains("offset")) remark_on_units(columns, sample, settings, table);
  remark_on_unused(names, sample, !settings.columns.empty(), table);
  return table;
}

// With those of its optional columns that the header has.
ColumnNames columns_of_dialect(const Dialect& dialect, const Header& header) {
  ColumnNames names;
  for (const std::string_view pair : split(dialect.columns, ',')) {
    const std::vector<std::string_view> sides = split(pair.substr(0, pair.find('?')), '=');
    if (!pair.ends_with('?') || !columns_named(header, sides[1]).empty()) names.emplace(sides[0], sides[1]);
  }
  return names;
}

}  // namespace

char likely_separator(const SampledText& sample, const ReadSettings& settings) {
  return settings.separator ? *settings.separator : likely_separators(sample.lines()).front();
}

bool has_header_of_roles(const SampledText& sample, char separator) {
  const auto suits = [](const Header& cells) {
    return std::ranges::none_of(cells, is_number) && has_only_roles(cells);
  };
  return find_header(sample, separator, suits).has_value();
}

Header likely_header(const SampledText& sample, char separator) {
  const Shape& shape = sample.shape(separator);
  Header header;
  std::size_t row = 0;
  for (; row < std::min(sample.rows().size(), most_header_rows) && shape.kind_of(row) != Shape::Kind::data;
       ++row) {
    if (shape.kind_of(row) == Shape::Kind::header && roles_in(header).empty()) header = shape.cells(row);
  }
  const Header above = cells_of(sample.lines().heading(), separator);
  return header.empty() && above.size() == shape.usual_width(row) ? above : header;
}

std::optional<TableFormat> dialect_table(const SampledText& sample, const ReadSettings& settings,
                                         std::string_view named) {
  const char separator = likely_separator(sample, settings);
  for (const Dialect& dialect : dialects()) {
    if (!named.empty() && named != dialect.name) continue;
    const ColumnNames required = columns_of_dialect(dialect, {});
    const auto header = find_header(sample, separator, [&](const Header& cells) {
      return std::ranges::none_of(cells, is_number) && names_lacking(required, cells) == 0;
    });
    if (header)
      return table_with(columns_of_dialect(dialect, header->names), dialect, separator, sample, settings);
  }
  if (named.empty()) return std::nullopt;
  const ColumnNames required = columns_of_dialect(*std::ranges::find(dialects(), named, &Dialect::name), {});
  throw InputError(
      sample.where(0),
      fmt::format("it lacks the header of {}, with the columns {}", named,
                  fmt::join(names_wanted(required, {}), ", ")),
      "Check the format. If the file is a part of a longer one, put that one's header at its top.");
}

TableFormat csv_table(const SampledText& sample, const ReadSettings& settings) {
  const char separator = separator_of(sample, settings);
  if (!settings.columns.empty()) return table_with(settings.columns, {}, separator, sample, settings);
  if (std::optional<TableFormat> table = dialect_table(sample, settings, "")) return *table;
  ColumnNames names = roles_in(likely_header(sample, separator));
  const auto header =
      find_header(sample, separator, [](const Header& cells) { return !roles_in(cells).empty(); });
  if (names.empty() && header) names = roles_in(header->names);
  if (!names.empty()) return table_with(names, {}, separator, sample, settings);
  refuse_rounded_sample(sample.lines());
  throw InputError({sample.lines().name()},
                   "csv needs to know its columns, and no header names a key or an offset",
                   std::string(map_the_columns));
}

}  // namespace arcsweep
