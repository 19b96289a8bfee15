#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sweep/view/outcome.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {

// The outcomes that may be compared: on one trace or sample, at one size in one unit, after one warm-up.
struct Contest {
  std::vector<Outcome> outcomes;
  std::size_t best = 0;  // MIN and PFOO-L need the future, so they win only alone.
  std::optional<std::size_t> lru;
  std::optional<std::size_t> bound;

  [[nodiscard]] const Outcome& winner() const { return outcomes[best]; }
};

// Among rows in the store's order. Rows that failed, are superseded or lack the measure take no part. Of
// equals, the one nearest its defaults wins.
std::vector<Contest> find_contests(const Store& store, std::span<const RowIndex> rows,
                                   Measure measure = Measure::misses);

// Says how many current rows lack the measure, and how to get it; empty if none does.
std::string unranked_note(const Store& store, std::span<const RowIndex> rows, Measure measure);

// "byte miss ratio", "cache writes an access"
std::string_view measure_title(Measure measure);
Form measure_form(Measure measure);

void print_contests(const Store& store, std::span<const Contest> contests, Measure measure = Measure::misses);

}  // namespace arcsweep
