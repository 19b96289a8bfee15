#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/point.hpp"
#include "core/replay/cache.hpp"
#include "core/replay/cost_model.hpp"

namespace arcsweep {

// Weighs a point's hits by size and prices them, from the log that any policy can keep.
class Meter {
 public:
  Meter(const Trace& trace, const Point& point);

  static bool needed(const TraceShape& trace, const Point& point) { return trace.has_sizes || point.cost; }

  [[nodiscard]] std::span<const std::uint8_t> assigned_priorities() const;

  // A log for the policy to fill, and then for `add` to read.
  HitLog blank_log(const Segment& segment);
  void add(const Segment& segment);

  void report(std::vector<Extra>& extras) const;

 private:
  struct PriorityTotals {
    std::vector<std::int64_t> by_outcome;  // Misses, then hits by tier.
    std::array<std::uint64_t, 3> by_lateness{};
  };

  void price(const Run& run, const std::uint8_t* outcomes, std::uint64_t bytes);
  void report_costs(std::vector<Extra>& extras) const;

  Trace trace_;
  std::optional<CostModel> cost_;
  std::size_t tiers_;
  std::vector<std::uint8_t> log_;
  std::vector<PriorityTotals> totals_;
  std::uint64_t accesses_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t hit_bytes_ = 0;
  double seconds_ = 0;
};

}  // namespace arcsweep
