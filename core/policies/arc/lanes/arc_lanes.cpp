// When points go into lanes, and what that takes.
#include "core/policies/arc/lanes/arc_lanes.hpp"

#include <algorithm>

#include "core/policies/arc/delta.hpp"
#include "core/replay/stretch.hpp"

namespace arcsweep {
namespace {

// Lengths up to 2c, and sums of them, must fit 32 bits; so must depths and the numbers of rows.
constexpr std::uint64_t largest_lane_size = 1 << 28;
constexpr std::uint64_t largest_lane_footprint = 1 << 30;

std::string lanes_family(const Point& point, const TraceShape& trace) {
  // A formula may fail, which must not stop the other lanes.
  const bool formula = point.settings.has("delta") && StepFunction::is_formula(point.settings.text("delta"));
  const bool fits = point.size <= largest_lane_size && trace.footprint <= largest_lane_footprint;
  return fits && !formula && !point.cost ? course_key(point) : "";
}

Demand lanes_demand(const Point& largest, std::size_t points, const TraceShape& trace) {
  static const std::size_t width = lane_kernels().front().width;
  const std::size_t vectors = (points - 1) / width + 1;
  if (is_scattered(trace)) {
    return {stretch_nanoseconds(trace, 0, static_cast<double>(40 + 5 * vectors + 3 * points)),
            large_block_bytes(points * (trace.accesses / 8 + 8)) + PositionSet::bytes(trace.accesses) +
                large_block_bytes(trace.footprint * 8) +
                large_block_bytes(trace.writes > 0 ? trace.footprint * 16 : 0)};
  }
  const auto per_run = static_cast<double>(110 + 25 * vectors + points);
  // Lanes cut a run at different places, and serve ghost hits one lane at a time.
  const auto per_access = static_cast<double>(24 + 6 * vectors + points) / 2;
  const std::uint64_t row_bytes = vectors * width * sizeof(std::int32_t) * (trace.writes > 0 ? 3 : 2) + 32;
  return {stretch_nanoseconds(trace, per_run, per_access),
          large_block_bytes(most_lane_rows(trace, points, largest.size) * row_bytes) +
              PositionSet::bytes(trace.accesses)};
}

void replay_lanes(const Trace& trace, std::span<const Point> points, BatchHost& host) {
  // Vectors that are wider than needed only slow the processor's clock.
  const std::vector<LaneKernel> kernels = lane_kernels();
  const std::size_t least = std::max<std::size_t>(points.size(), 8);
  std::size_t chosen = 0;
  while (chosen + 1 < kernels.size() && kernels[chosen + 1].width >= least) ++chosen;
  kernels[chosen].replay(trace, points, host);
}

}  // namespace

bool is_scattered(const TraceShape& trace) {
  return trace.has_short_runs() && trace.accesses <= 2'000'000'000;
}

std::uint64_t most_lane_rows(const TraceShape& trace, std::size_t points, std::uint64_t size) {
  // A row is kept for a page that some cache remembers, or for being the newest. Rows are dropped between
  // pieces, and a piece opens one at most.
  const std::uint64_t kept = std::min(trace.footprint, points * 2 * size) + 1;
  return std::min(trace.accesses / row_length, rows_when_crowded(kept)) + 2;
}

const Sharing arc_sharing{Method::lanes, most_lanes, lanes_family, lanes_demand, replay_lanes};

}  // namespace arcsweep
