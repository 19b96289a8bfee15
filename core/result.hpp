#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "core/trace.hpp"

namespace arcsweep {

// What every policy counts.
struct Counters {
  std::uint64_t accesses = 0;
  std::uint64_t writes = 0;
  std::uint64_t hits = 0;
  std::uint64_t write_hits = 0;
  std::uint64_t insertions = 0;
  std::uint64_t bypasses = 0;
  std::uint64_t clean_evictions = 0;
  std::uint64_t dirty_evictions = 0;

  [[nodiscard]] std::uint64_t reads() const { return accesses - writes; }
  [[nodiscard]] std::uint64_t read_hits() const { return hits - write_hits; }
  [[nodiscard]] std::uint64_t cache_writes() const { return insertions + write_hits; }
  [[nodiscard]] double hit_ratio() const { return static_cast<double>(hits) / static_cast<double>(accesses); }
  bool operator==(const Counters&) const = default;
};

// A counter that only some points have; its name is its column in the store.
struct Extra {
  std::string name;
  std::variant<std::int64_t, double> value;

  bool operator==(const Extra&) const = default;
};

// One stretch of a point's timeline, and the policy's state at its end.
struct Sample {
  Position end = 0;
  std::uint64_t accesses = 0;
  std::uint64_t hits = 0;
  double p = std::numeric_limits<double>::quiet_NaN();  // ARC's target; NaN for policies without one.
  std::int8_t state = -1;                               // mARC: 0 unstable, 1 stable, 2 unique.
};

struct Result {
  Counters counters;
  std::vector<Extra> extras;
  std::vector<Sample> timeline;
  std::string error;  // Why the point failed; the rest is then empty.
};

}  // namespace arcsweep
