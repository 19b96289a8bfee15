#include "io/formats/shape.hpp"

#include <algorithm>

#include "io/formats/operations.hpp"
#include "io/input/dates.hpp"
#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_columns_studied = 256;

bool is_value(std::string_view cell) { return is_number(cell) || iso_date_ns(cell); }

bool could_name_a_column(const std::string& cell) {
  return !is_missing(cell) && !is_value(cell) && (cell[0] < '0' || cell[0] > '9') &&
         !starts_with_spreadsheet_error(cell);
}

bool is_familiar_name(const std::string& cell) {
  return is_one_of(
      plain_name(cell),
      "id|object|obj|objid|objectid|item|name|url|uri|path|page|block|lba|lbn|sector|address|offset|"
      "size|length|bytes|count|ttl|priority|time|timestamp|ts|date|device|disk|volume|host|client|"
      "user|type|kind|method|command|cmd|action|verb|rw|request|value");
}

bool is_telling_name(const std::string& cell) {
  return is_one_of(plain_name(cell), "key|op|operation|opcode|optype|iotype");
}

bool is_ruler(const std::vector<std::string>& cells) {
  std::string all;
  for (const std::string& cell : cells) all += cell;
  return all.find_first_not_of("-=_*+|: ") == std::string::npos &&
         std::ranges::any_of(cells, [](const std::string& cell) { return cell.size() >= 3; });
}

}  // namespace

std::vector<std::string> cells_of(std::string_view line, char separator) {
  const Row row(line, separator);
  std::vector<std::string> cells;
  for (std::size_t i = 0, filled = row.filled(); i < filled; ++i) cells.emplace_back(row[i]);
  return cells;
}

Shape::Shape(const Lines& lines, char separator) : separator_(separator) {
  struct Tally {
    std::size_t present = 0, numbers = 0, operations = 0;
  };
  std::vector<Tally> tallies;
  for (const SampleLine& line : lines.sample()) {
    const std::vector<std::string>& cells = rows_.emplace_back(cells_of(line.text, separator));
    widest_ = std::max(widest_, Row(line.text, separator).size());
    // Titles and headers have no say.
    if (std::ranges::none_of(cells, is_value) && std::ranges::none_of(cells, is_known_operation)) continue;
    const std::size_t columns = std::min(cells.size(), most_columns_studied);
    tallies.resize(std::max(tallies.size(), columns));
    for (std::size_t i = 0; i < columns; ++i) {
      const bool number = is_value(cells[i]);
      tallies[i].present += number || !is_missing(cells[i]) ? 1 : 0;
      tallies[i].numbers += number ? 1 : 0;
      tallies[i].operations += !number && is_known_operation(cells[i]) ? 1 : 0;
    }
  }
  for (const Tally& tally : tallies) {
    const auto mostly = [&](std::size_t count) { return count > 0 && 2 * count >= tally.present; };
    contents_.push_back(mostly(tally.numbers)      ? Content::numbers
                        : mostly(tally.operations) ? Content::operations
                                                   : Content::text);
  }
}

Shape::Content Shape::content_of(std::size_t column) const {
  return column < contents_.size() ? contents_[column] : Content::text;
}

bool Shape::holds_operations(std::size_t column) const { return content_of(column) == Content::operations; }

std::size_t Shape::usual_width(std::size_t first_row) const {
  std::vector<std::size_t> widths;
  for (std::size_t row = first_row; row < rows_.size(); ++row) widths.push_back(rows_[row].size());
  std::ranges::sort(widths);
  return widths.empty() ? 0 : widths[widths.size() / 2];
}

// With a row of data below it. A header comes again as a whole, in files joined with cat.
bool Shape::shares_a_cell(std::size_t row) const {
  const std::vector<std::string>& cells = rows_[row];
  for (std::size_t below = row + 1; below < rows_.size(); ++below) {
    const std::vector<std::string>& other = rows_[below];
    if (other == cells || other.size() != rows_.back().size()) continue;
    for (std::size_t i = 0; i < std::min(cells.size(), other.size()); ++i) {
      if (!cells[i].empty() && cells[i] == other[i]) return true;
    }
  }
  return false;
}

Shape::Kind Shape::kind_of(std::size_t row) const {
  const std::vector<std::string>& cells = rows_[row];
  if (is_ruler(cells)) return Kind::ruler;
  std::size_t numbers = 0;
  std::size_t familiar = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].find('\0') != std::string::npos || (holds_operations(i) && is_known_operation(cells[i])))
      return Kind::data;
    numbers += is_value(cells[i]) ? 1 : 0;
    familiar += is_familiar_name(cells[i]) || is_telling_name(cells[i]) ? 1 : 0;
  }
  if (cells.empty() || 2 * numbers > cells.size()) return Kind::data;
  if (content_of(0) == Content::numbers && is_value(cells[0])) return Kind::data;
  if (numbers == 0 && cells.size() > 1 && 2 * familiar > cells.size()) return Kind::header;
  if (cells.size() == usual_width(row + 1)) return kind_of_wide_row(row);
  // A title is prose. What is left of a row is not, nor has it a header below it.
  const bool prose = separator_ == blanks
                         ? cells.size() > 3 || (cells.size() > 1 && cells.size() + 1 != usual_width(row + 1))
                         : std::ranges::any_of(cells, [](const std::string& cell) {
                             return cell.find_first_of(" \t=") != std::string::npos;
                           });
  const bool stump =
      cells[0].starts_with('/') || (!prose && content_of(0) != Content::numbers &&
                                    (row + 1 == rows_.size() || kind_of(row + 1) == Kind::data));
  return stump || shares_a_cell(row) ? Kind::data : Kind::title;
}

// A header has names where the data has numbers. Without numbers, only its words can tell.
Shape::Kind Shape::kind_of_wide_row(std::size_t row) const {
  const std::vector<std::string>& cells = rows_[row];
  bool names_numbers = false;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].starts_with('/')) return Kind::data;
    if (content_of(i) != Content::numbers || cells[i].empty()) continue;
    if (!could_name_a_column(cells[i])) return Kind::data;
    names_numbers = true;
  }
  const bool named = names_numbers || std::ranges::any_of(cells, is_telling_name);
  return named && !shares_a_cell(row) ? Kind::header : Kind::data;
}

bool Shape::has_familiar_name(std::size_t row) const {
  return std::ranges::any_of(rows_[row], is_familiar_name) ||
         std::ranges::any_of(rows_[row], is_telling_name);
}

bool Shape::numbers_the_columns(std::size_t row) const {
  const std::vector<std::string>& cells = rows_[row];
  const std::size_t first = !cells.empty() && cells[0].empty() ? 1 : 0;
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - first)) return false;
  }
  const std::size_t width = usual_width(row + 1);
  if (first == 1) return cells.size() == width && content_of(0) == Content::numbers;
  const bool index_unnamed = separator_ == blanks && cells.size() + 1 == width && rises_from(row + 1);
  return cells.size() >= 3 && (cells.size() == width || index_unnamed);
}

bool Shape::rises_from(std::size_t row) const {
  std::optional<std::uint64_t> previous;
  for (; row < rows_.size(); ++row) {
    const auto number = rows_[row].empty() ? std::nullopt : digits_value(rows_[row][0]);
    if (!number || (previous && *number <= *previous)) return false;
    previous = number;
  }
  return true;
}

}  // namespace arcsweep
