// Skipping bad rows mends damage. Where the bad rows are of one kind, such as all writes, it would falsify
// the trace instead, so it is advised only for a row that is alone in its fault.

#include "io/formats/bad_rows.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/formats/operations.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t rows_looked_ahead = 4096;

// "the size" of "the size "abc" is not a number".
std::string_view fault_of(const InputError& error) {
  return std::string_view(error.cause()).substr(0, error.cause().find_first_of("\"0123456789"));
}

std::set<std::string> operations_in(const Row& row) {
  std::set<std::string> found;
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (is_known_operation(row[i])) found.insert(lower_case(row[i]));
  }
  return found;
}

// The other rows of the sample, and those that follow the bad one.
struct Neighbours {
  std::size_t good = 0;
  std::size_t bad_alike = 0;
  std::uint64_t last_bad_above_good = 0;  // A line; 0 if the first row is good.
  std::uint64_t last_bad = 0;
  std::set<std::string> operations;  // Of the good ones.
};

Neighbours neighbours_of(const InputError& error, Lines& lines, const TableFormat& table) {
  Neighbours found;
  TextFormat format = table.format;
  const std::uint64_t bad_line = lines.where().line;
  Row row;
  const auto look_at = [&](std::string_view line, std::uint64_t number) {
    row.split(line, table.separator);
    table.top.order.apply(row);
    if (const RowTrial trial = try_row(row, format); trial.error) {
      found.bad_alike += number != bad_line && fault_of(*trial.error) == fault_of(error) ? 1 : 0;
      found.last_bad = number;
      if (found.good == 0) found.last_bad_above_good = number;
    } else if (number != bad_line) {
      ++found.good;
      found.operations.merge(operations_in(row));
    }
  };
  for (std::size_t i = table.top.rows; i < lines.sample().size(); ++i) {
    if (lines.sample()[i].number <= bad_line) look_at(lines.sample()[i].text, lines.sample()[i].number);
  }
  for (std::size_t i = 0; i < rows_looked_ahead; ++i) {
    const std::string_view line = lines.next();
    if (line.empty()) break;
    look_at(line, lines.where().line);
  }
  return found;
}

}  // namespace

InputError with_advice(const InputError& error, std::string_view line, Lines& lines,
                       const TableFormat& table) {
  const Location where = lines.where();
  const Row row(line, table.separator);
  const std::set<std::string> operations = operations_in(row);
  const bool too_wide = row.filled() > table.format.most_fields && table.format.name == "csv";
  const Neighbours around = neighbours_of(error, lines, table);

  std::string remedy = error.remedy();
  const bool alone = around.good > 0 && around.bad_alike == 0 &&
                     !fault_of(error).starts_with("the operation") &&
                     std::ranges::includes(around.operations, operations);
  if (remedy == mend_the_row && alone && !too_wide) {
    remedy = "Mend the row, or go on without it with --skip-bad-rows: no row near it has this fault.";
  } else if (around.bad_alike > 0) {
    remedy += fmt::format(" {} of the rows after it fail likewise.", around.bad_alike);
  }
  if (too_wide && table.top.rows > 0) {
    remedy += fmt::format(
        " If rows are meant to be wider than the header, give the columns by number, and "
        "--header-lines {}.",
        lines.sample()[table.top.rows - 1].number);
  } else if (around.good > 0 && where.line <= around.last_bad_above_good &&
             around.last_bad == around.last_bad_above_good && operations.empty() && table.top.names.empty()) {
    remedy += fmt::format(" If the data starts after line {0}, give --header-lines {0}.", around.last_bad);
  }
  return {where, error.cause(), remedy};
}

}  // namespace arcsweep
