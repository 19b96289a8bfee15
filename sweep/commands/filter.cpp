#include "sweep/commands/filter.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

struct Comparison {
  std::string_view sign;
  bool (*holds)(std::partial_ordering);
};

// Longer signs come before their prefixes. "!=" holds where "=" does not.
constexpr std::array<Comparison, 7> comparisons{
    {{"==", [](std::partial_ordering order) { return std::is_eq(order); }},
     {"!=", [](std::partial_ordering order) { return std::is_eq(order); }},
     {"<=", [](std::partial_ordering order) { return std::is_lteq(order); }},
     {">=", [](std::partial_ordering order) { return std::is_gteq(order); }},
     {"=", [](std::partial_ordering order) { return std::is_eq(order); }},
     {"<", [](std::partial_ordering order) { return std::is_lt(order); }},
     {">", [](std::partial_ordering order) { return std::is_gt(order); }}}};

// How a row's cell compares with one value.
using Comparer = std::function<std::partial_ordering(RowIndex)>;

Comparer number_comparer(const Column& column, double number) {
  return [&column, number](RowIndex row) {
    const Cell cell = column.at(row);
    const auto* integer = std::get_if<std::int64_t>(&cell);
    return (integer != nullptr ? static_cast<double>(*integer) : column.real(row)) <=> number;
  };
}

Comparer make_comparer(const Table& table, const Column& column, std::string_view value, bool ordered) {
  const Column* texts = &column;
  if (column.type() != Column::Type::text && !value.empty()) {
    if (const auto number = parse_real(value)) return number_comparer(column, *number);
    texts = ordered ? nullptr : table.find(column.name() + "_spec");
    const bool is_ratio = column.name().ends_with("_ratio") || column.name() == "sampling";
    if (const auto share = parse_percent(value); share && is_ratio)
      return number_comparer(column, share->of(1));
    if (texts == nullptr) {
      throw InputError(
          fmt::format("--where: {} holds numbers, and {} is none", column.name(), in_quotes(value)),
          "Give a plain number: 0.5 for a ratio of 50%, seconds for a duration.");
    }
  }
  const bool any_case = column.name() != "trace";
  return [texts, any_case, wanted = any_case ? lower_case(value) : std::string(value)](RowIndex row) {
    const std::string text = cell_text(texts->at(row));
    return (any_case ? lower_case(text) : text) <=> wanted;
  };
}

}  // namespace

const Column& named_column(const Table& table, std::string_view name) {
  if (const Column* column = table.find(name)) return *column;
  std::vector<std::string_view> names;
  for (const Column& column : table.columns()) names.push_back(column.name());
  throw InputError("the store has no column " + in_quotes(name), suggest(name, names));
}

void keep_rows_where(const Table& table, std::string_view condition, std::vector<RowIndex>& rows) {
  const std::size_t name_end = std::min(condition.find_first_of("=!<>"), condition.size());
  const std::string_view rest = condition.substr(name_end);
  const auto* const comparison = std::ranges::find_if(
      comparisons, [&](const Comparison& known) { return rest.starts_with(known.sign); });
  if (comparison == comparisons.end()) {
    throw InputError(
        "--where " + in_quotes(condition) + " is not a condition",
        "Write a column, one of = != < <= > >=, and a value: policy=arc, or in quotes 'size>=1000'.");
  }
  const Column& column = named_column(table, trim(condition.substr(0, name_end)));
  const std::string_view wanted = trim(rest.substr(comparison->sign.size()));
  const bool ordered = rest.starts_with('<') || rest.starts_with('>');
  std::vector<std::string_view> values = ordered ? std::vector{wanted} : split(wanted, ',');
  if (column.type() == Column::Type::text) values.push_back(wanted);  // A formula or a name may hold commas.
  std::vector<Comparer> comparers;
  comparers.reserve(values.size());
  for (const std::string_view value : values)
    comparers.push_back(make_comparer(table, column, value, ordered));
  std::erase_if(rows, [&](RowIndex row) {
    const bool met = std::ranges::any_of(
        comparers, [&](const Comparer& compare) { return comparison->holds(compare(row)); });
    return met == (comparison->sign == "!=");
  });
}

}  // namespace arcsweep
