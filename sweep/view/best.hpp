#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/store/store.hpp"

namespace arcsweep {

// The outcome on one trace at one size and warm-up.
struct Contest {
  RowIndex best = 0;  // By hit ratio. MIN is a bound and no rival, so it wins only alone.
  std::optional<RowIndex> lru;
  std::optional<RowIndex> min;
};

// Among rows in the store's order; failed and superseded ones take no part. Of equals, the one nearest its
// defaults wins.
std::vector<Contest> find_contests(const Store& store, std::span<const RowIndex> rows);

void print_contests(const Store& store, std::span<const Contest> contests);

// "5% = 38,127"
std::string size_text(std::uint64_t size, std::string_view unit, std::string_view spelling);
std::string size_text(const Table& table, RowIndex row);

}  // namespace arcsweep
