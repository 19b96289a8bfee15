#include "io/formats/header.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/formats/text_formats.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

bool is_as_wide_as(const Row& row, const TextFormat& format) {
  return row.filled() >= format.least_fields && row.filled() <= format.most_fields;
}

// Empty unless each field is named exactly once.
std::vector<std::size_t> columns_of(const std::vector<std::string_view>& fields,
                                    const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (const std::string_view field : fields) {
    const auto names_it = [&](const std::string& name) { return is_one_of(name, field); };
    if (std::ranges::count_if(names, names_it) != 1) return {};
    columns.push_back(std::ranges::find_if(names, names_it) - names.begin());
  }
  return columns;
}

}  // namespace

bool looks_like_data(const Row& row, const TextFormat& format) {
  std::size_t numbers = 0;
  for (std::size_t i = 0; i < row.size(); ++i) numbers += is_number(row[i]) ? 1 : 0;
  return 2 * numbers > row.filled() ||
         (is_as_wide_as(row, format) && format.least_fields > 1 && 3 * numbers >= row.filled());
}

void ColumnOrder::apply(Row& row) const {
  if (columns.empty()) return;
  const bool matches = row.filled() <= width && row.size() > std::ranges::max(columns);
  row.pick(matches ? columns : std::vector<std::size_t>{});
}

HeaderReading read_header(const Row& header, const TextFormat& format) {
  if (format.fields.empty()) return {};
  const std::vector<std::string_view> fields = split(format.fields, ',');
  std::vector<std::string> names;
  for (std::size_t i = 0; i < header.filled(); ++i) names.push_back(plain_name(header[i]));
  if (std::vector<std::size_t> columns = columns_of(fields, names); !columns.empty()) {
    if (names.size() == fields.size() && std::ranges::is_sorted(columns)) return {};
    return {{std::move(columns), names.size()}};
  }
  if (!is_as_wide_as(header, format)) return {};
  HeaderReading reading;
  std::size_t known = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto is_named = [&](std::string_view field) { return is_one_of(names[i], field); };
    const bool is_field = std::ranges::any_of(fields, is_named);
    known += is_field ? 1 : 0;
    if (i < fields.size() && is_named(fields[i])) continue;
    if (is_field) reading.misplaced = header[i];
    reading.foreign = reading.foreign || std::ranges::any_of(column_roles, is_named);
  }
  if (known < 2) reading.misplaced.clear();  // A title may have one such word by chance.
  return reading;
}

std::string describe_fields(const TextFormat& format) {
  if (format.fields.empty()) return "";
  std::vector<std::string_view> names = split(format.fields, ',');
  for (std::string_view& name : names) name = name.substr(0, name.find('|'));
  return fmt::format(" ({})", fmt::join(names, ", "));
}

}  // namespace arcsweep
