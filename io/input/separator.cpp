#include "io/input/separator.hpp"

#include <algorithm>
#include <map>

#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

template <class Test>
bool any_field(const Row& row, Test test) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (!row[i].empty() && test(row[i])) return true;
  }
  return false;
}

// Tabs may only pad the fields that something else separates.
bool tabs_are_padding(const Row& row) {
  return row.filled() < 2 || any_field(row, [](std::string_view field) {
           return field.starts_with(',') || field.ends_with(',') || field.starts_with(';') ||
                  field.ends_with(';');
         });
}

std::size_t rows_of_one_width(const Lines& lines, char separator) {
  std::map<std::size_t, std::size_t> rows_by_width;
  std::size_t most = 0;
  Row row;
  for (const SampleLine& line : lines.sample()) {
    row.split(line.text, separator);
    if (row.size() > 1 && !(separator == '\t' && tabs_are_padding(row)))
      most = std::max(most, ++rows_by_width[row.size()]);
  }
  return most;
}

bool commas_are_decimal(const Lines& lines) {
  return std::ranges::none_of(lines.sample(), [](const SampleLine& line) {
    return any_field(Row(line.text, ';'), [](std::string_view field) {
      return field.find(',') != std::string_view::npos && !is_number(field);
    });
  });
}

}  // namespace

std::vector<char> likely_separators(const Lines& lines) {
  std::vector<char> best;
  std::size_t best_rows = 1;
  for (const char separator : {'\t', ';', ',', '|'}) {
    const std::size_t rows = rows_of_one_width(lines, separator);
    if (rows > best_rows) best.clear();
    if (rows >= best_rows) best.push_back(separator);
    best_rows = std::max(best_rows, rows);
  }
  // Values and padding have blanks too, so they are the last resort.
  if (best.empty() || 2 * best_rows < lines.sample().size())
    return {2 * rows_of_one_width(lines, blanks) > lines.sample().size() ? blanks
            : best.empty()                                               ? ','
                                                                         : best.front()};
  if (best.front() == '\t' || (best == std::vector{';', ','} && commas_are_decimal(lines))) best.resize(1);
  return best;
}

}  // namespace arcsweep
