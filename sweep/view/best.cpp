#include "sweep/view/best.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <tuple>

#include <fmt/format.h>

#include "core/replay/cost_model.hpp"
#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

// The columns in which the rows of a contest agree.
std::vector<const Column*> contest_keys(const Table& table, bool estimated, Measure measure) {
  std::vector<const Column*> keys{&table["trace"], &table["sampling"], &table["size_unit"],
                                  &table[estimated ? "size_spec" : "size"], &table["warmup"]};
  if (measure != Measure::penalty) return keys;
  // Otherwise the cheapest prices would win.
  for (const Parameter& parameter : cost_parameters()) {
    if (const Column* column = table.find(parameter.name)) keys.push_back(column);
  }
  return keys;
}

void decide(Contest& contest, const Table& table, const RowNumber& loss, Measure measure) {
  const Column& policy = table["policy"];
  const Column& settings = table["settings"];
  const auto changes = [&](std::size_t i) {
    return std::ranges::count(settings.text(contest.outcomes[i].row), '=');
  };
  const auto demerit = [&](std::size_t i) {
    const Outcome& outcome = contest.outcomes[i];
    const bool future = is_bound(policy.text(outcome.row));
    return std::tuple(future, future && !bounds(table, outcome.row, measure), outcome.of(loss).mean,
                      changes(i));
  };
  for (std::size_t i = 0; i < contest.outcomes.size(); ++i) {
    const RowIndex row = contest.outcomes[i].row;
    if (demerit(i) < demerit(contest.best)) contest.best = i;
    if (policy.text(row) == "lru" && (!contest.lru || changes(i) < changes(*contest.lru))) contest.lru = i;
    // Where both bounds hold, MIN is the tighter.
    if (is_bound(policy.text(row)) && bounds(table, row, measure) &&
        (!contest.bound || policy.text(row) == "min"))
      contest.bound = i;
  }
}

std::vector<RowIndex> current_rows(const Store& store, std::span<const RowIndex> rows) {
  const Column& superseded = store.rows()["superseded"];
  std::vector<RowIndex> current;
  std::ranges::copy_if(rows, std::back_inserter(current),
                       [&](RowIndex row) { return store.ok(row) && superseded.integer(row) == 0; });
  return current;
}

}  // namespace

std::vector<Contest> find_contests(const Store& store, std::span<const RowIndex> rows, Measure measure) {
  const Table& table = store.rows();
  const RowNumber loss = Losses(table, measure);
  std::vector<RowIndex> ranked = current_rows(store, rows);
  std::erase_if(ranked, [&](RowIndex row) { return std::isnan(loss(row)); });
  const std::array keys{contest_keys(table, false, measure), contest_keys(table, true, measure)};
  std::vector<Contest> contests;
  std::map<std::vector<Cell>, std::size_t> places;
  std::vector<Cell> cells;
  for (Outcome& outcome : join_seeds(store, ranked)) {
    cells.clear();
    for (const Column* key : keys.at(store.estimated(outcome.row) ? 1 : 0))
      cells.push_back(key->at(outcome.row));
    const auto [place, is_new] = places.try_emplace(cells, contests.size());
    if (is_new) contests.emplace_back();
    contests[place->second].outcomes.push_back(std::move(outcome));
  }
  for (Contest& contest : contests) decide(contest, table, loss, measure);
  return contests;
}

std::string unranked_note(const Store& store, std::span<const RowIndex> rows, Measure measure) {
  const Losses loss(store.rows(), measure);
  const Column& policy = store.rows()["policy"];
  const auto lacking = std::ranges::count_if(current_rows(store, rows), [&](RowIndex row) {
    return std::isnan(loss(row)) && !is_bound(policy.text(row));
  });
  if (lacking == 0) return "";
  return fmt::format(
      "Not ranked, for want of {}: {}. {}", measure_name(measure), counted(lacking, "row"),
      measure == Measure::penalty
          ? "A line [cost] in the grid prices every point."
          : "It is counted on traces with sizes, and was not by the first release; cache_writes always is.");
}

std::string_view measure_title(Measure measure) {
  constexpr std::array<std::string_view, measure_names.size()> titles{
      "miss ratio", "byte miss ratio", "cache writes an access", "bytes written an access",
      "penalty an access"};
  return titles.at(static_cast<std::size_t>(measure));
}

Form measure_form(Measure measure) {
  return measure == Measure::misses || measure == Measure::byte_misses ? Form::percent : Form::decimal;
}

void print_contests(const Store& store, std::span<const Contest> contests, Measure measure) {
  const Table& table = store.rows();
  // Misses are shown from the other side, as the hit ratios that papers on ARC print.
  const RowNumber served = column_number(table, "served_ratio");
  const RowNumber shown = measure == Measure::misses ? served : Losses(table, measure);
  const auto figure = [&](std::size_t i, std::optional<std::size_t> place) {
    return place ? figure_text(store, contests[i].outcomes[*place], shown, measure_form(measure)) : "";
  };
  const auto text = [&](const char* name) {
    return [&, name](std::size_t i) { return std::string(table[name].text(contests[i].winner().row)); };
  };
  const auto bound = [&](std::string_view policy) {
    return [&, policy](std::size_t i) {
      const std::optional<std::size_t> place = contests[i].bound;
      return place && table["policy"].text(contests[i].outcomes[*place].row) == policy ? figure(i, place)
                                                                                       : "";
    };
  };
  const auto warmup = [&](std::size_t i) {
    const std::int64_t accesses = table["warmup"].integer(contests[i].winner().row);
    return accesses == 0 ? "" : grouped(accesses);
  };
  const RowNumber from_l2 = [&, &hit_ratio = table["hit_ratio"]](RowIndex row) {
    return served(row) - hit_ratio.real(row);
  };
  const auto l2_share = [&](std::size_t i) {
    const Outcome& winner = contests[i].winner();
    return measure == Measure::misses && winner.of(from_l2).mean > 0
               ? figure_text(store, winner, from_l2, Form::percent)
               : "";
  };
  if (measure != Measure::misses) fmt::print("By {}, of which less is better:\n", measure_title(measure));
  print_table(
      {{"trace", Align::left, text("trace")},
       {"estimated from", Align::left,
        [&](std::size_t i) { return sample_text(store, contests[i].winner()); }},
       {"size", Align::right, [&](std::size_t i) { return size_text(store, contests[i].winner().row); }},
       {"warm-up", Align::right, warmup},
       {"LRU", Align::right, [&](std::size_t i) { return figure(i, contests[i].lru); }},
       {"MIN", Align::right, bound("min")},
       {"PFOO-L bound", Align::right, bound("pfoo-l")},
       {"best", Align::right, [&](std::size_t i) { return figure(i, contests[i].best); }},
       {"of it L2ARC", Align::right, l2_share},
       {"policy", Align::left, text("policy")},
       {"settings", Align::left, text("settings")}},
      contests.size());
}

}  // namespace arcsweep
