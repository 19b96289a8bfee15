#include "io/formats/text_format.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {

void TextFormat::refuse_field_count(const Row& row) const {
  if (row.size() == 0) throw InputError("the row is not as wide as the header", std::string(mend_the_row));
  const bool few = row.size() < least_fields;
  throw InputError(
      fmt::format("the row has {} field(s), but {} needs {} {}{}", few ? row.size() : row.filled(), name,
                  few ? "at least" : "at most", few ? least_fields : most_fields, describe_fields()),
      std::string(mend_the_row));
}

std::string TextFormat::describe_fields() const {
  if (fields.empty()) return "";
  std::vector<std::string_view> names = split(fields, ',');
  for (std::string_view& field : names) field = field.substr(0, field.find('|'));
  return fmt::format(" ({})", fmt::join(names, ", "));
}

bool mostly_rises(const SampleRows& rows, std::size_t field, double step) {
  const auto number = [&](std::size_t row) {
    std::string text = rows[row][field];
    std::ranges::replace(text, ',', '.');
    return parse_real(text).value_or(0);
  };
  std::size_t exceptions = 0;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const double rise = number(row) - number(row - 1);
    exceptions += rise < 0 || rise > step ? 1 : 0;
  }
  return 4 * exceptions <= rows.size();
}

}  // namespace arcsweep
