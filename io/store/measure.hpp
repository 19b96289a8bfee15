#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "io/store/table.hpp"

namespace arcsweep {

// What rows are ranked by. Less is better.
enum class Measure : std::uint8_t { misses, byte_misses, cache_writes, bytes_written, penalty };

inline constexpr std::array<std::string_view, 5> measure_names{"misses", "byte_misses", "cache_writes",
                                                               "bytes_written", "penalty"};

inline std::string_view measure_name(Measure measure) {
  return measure_names.at(static_cast<std::size_t>(measure));
}

// In any letter case, with - or _. Throws InputError, without a location.
Measure parse_measure(std::string_view name);

// Whether a policy needs the future, so that it is never ranked.
inline bool is_bound(std::string_view policy) { return policy == "min" || policy == "pfoo-l"; }

// A measure of each row, per access or per byte so that traces weigh alike; NaN where a row lacks it. Misses
// are the accesses that no level of the cache served. The table must have gained no column since.
class Losses {
 public:
  Losses(const Table& table, Measure measure);
  double operator()(RowIndex row) const;

 private:
  Measure measure_;
  const Column* accesses_;
  const Column* served_ratio_;
  const Column* byte_miss_ratio_;
  const Column* counted_;
};

// Fills in the derived columns of a row that is ok, from its counters.
void derive_columns(Table& table, RowIndex row);

}  // namespace arcsweep
