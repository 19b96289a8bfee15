#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "core/point.hpp"
#include "core/replay/cache.hpp"
#include "core/replay/cost_model.hpp"

namespace arcsweep {

// Prices a point's accesses, from the log that any policy can keep. It does nothing during the warm-up, or
// for a point that is not priced. A copy goes on from the same place.
class Meter {
 public:
  Meter(const Trace& trace, const Point& point);

  static Demand demand(const TraceShape& trace, const Point& point);

  [[nodiscard]] std::span<const std::uint8_t> assigned_priorities() const;

  // A log for the policy to fill, and then for `add` to read.
  HitLog blank_log(const Segment& segment);
  void add(const Segment& segment);

  // Appends the cost model's counters, if the point is priced.
  void report(std::vector<Extra>& extras) const;

 private:
  struct PriorityTotals {
    std::vector<std::int64_t> by_outcome;  // Misses, then hits by tier.
    std::array<std::uint64_t, 3> by_lateness{};
  };

  [[nodiscard]] bool reads(const Segment& segment) const { return cost_ && segment.begin >= warmup_; }
  void price(const Segment& segment, std::size_t run, const std::uint8_t* outcomes);

  std::uint64_t accesses_;
  std::uint64_t warmup_;
  std::shared_ptr<const CostModel> cost_;
  std::size_t tiers_;
  std::vector<std::uint8_t> log_;
  std::vector<PriorityTotals> totals_;
  // A table, since a branch between hit and miss is unpredictable.
  std::vector<double> seconds_by_outcome_;
  std::uint64_t priced_bytes_ = ~std::uint64_t{0};
  double seconds_ = 0;
};

}  // namespace arcsweep
