#include "sweep/view/outcome.hpp"

#include <cmath>
#include <limits>
#include <map>
#include <tuple>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {

RowNumber column_number(const Table& table, std::string_view name) {
  return [column = table.find(name)](RowIndex row) {
    return column == nullptr ? std::numeric_limits<double>::quiet_NaN() : column->number(row);
  };
}

MeanInterval Outcome::of(const RowNumber& number) const {
  if (other_seeds.empty()) return {number(row), std::numeric_limits<double>::quiet_NaN()};
  std::vector<double> values{number(row)};
  for (const RowIndex other : other_seeds) values.push_back(number(other));
  return mean_interval(values);
}

std::vector<Outcome> join_seeds(const Store& store, std::span<const RowIndex> rows) {
  const Table& table = store.rows();
  const RowNumber penalty = column_number(table, "penalty");
  const Column& superseded = table["superseded"];
  std::vector<Outcome> outcomes;
  std::map<std::string, std::size_t> places;
  for (const RowIndex row : rows) {
    if (store.estimated(row) && store.ok(row) && superseded.integer(row) == 0) {
      // By the size as spelled: each seed has its own estimate of the footprint.
      std::string point = std::isnan(penalty(row)) ? "" : "priced";
      for (const char* name :
           {"trace", "sampling", "size_unit", "size_spec", "warmup", "rate", "policy", "settings"})
        point.append("\n").append(cell_text(table[name].at(row)));
      if (const auto [place, is_new] = places.emplace(point, outcomes.size()); !is_new) {
        outcomes[place->second].other_seeds.push_back(row);
        continue;
      }
    }
    outcomes.push_back({row});
  }
  return outcomes;
}

bool bounds(const Table& table, RowIndex row, Measure measure) {
  if (measure != Measure::misses && measure != Measure::byte_misses) return false;
  const bool weighs_bytes =
      measure == Measure::byte_misses && !std::isnan(column_number(table, "bytes")(row));
  const std::string_view policy = table["policy"].text(row);
  if (policy == "min") return !weighs_bytes && table["size_unit"].text(row) != "bytes";
  const Column* goal = table.find("goal");
  return policy == "pfoo-l" && weighs_bytes == (goal != nullptr && goal->text(row) == "bytes");
}

std::string number_text(double number, Form form) {
  if (form == Form::percent) return percent_text(number);
  if (form == Form::count || number >= 1000) return grouped(static_cast<std::uint64_t>(std::llround(number)));
  return fmt::format("{:.4g}", number);
}

std::string difference_text(double difference, Form form) {
  return form == Form::percent ? fmt::format("{:.2f}", 100 * difference) : number_text(difference, form);
}

std::string figure_text(const Store& store, const Outcome& outcome, const RowNumber& number, Form form) {
  const auto [mean, margin] = outcome.of(number);
  if (std::isnan(mean)) return "";
  std::string text = (store.estimated(outcome.row) ? "~" : "") + number_text(mean, form);
  if (!std::isnan(margin) && form != Form::count) text += " ± " + difference_text(margin, form);
  return text;
}

std::string sample_text(const Store& store, const Outcome& outcome) {
  if (!store.estimated(outcome.row)) return "";
  return fmt::format(
      "{:g}% of keys{}", 100 * store.rows()["sampling"].real(outcome.row),
      outcome.other_seeds.empty() ? "" : ", " + counted(1 + outcome.other_seeds.size(), "seed"));
}

std::string size_text(const Store& store, RowIndex row) {
  const Table& table = store.rows();
  const std::string_view spelling = table["size_spec"].text(row);
  std::string text = size_text(table["size"].integer(row), table["size_unit"].text(row), spelling);
  if (store.estimated(row) && parse_percent(spelling)) text.insert(text.find("= ") + 2, "~");
  return text;
}

}  // namespace arcsweep
