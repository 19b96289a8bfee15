#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "core/replay/sharing.hpp"

namespace arcsweep {

// ARC and FRC points side by side in vector lanes.
// Whether the caches for traces without runs serve it. They keep positions in 32 bits.
bool is_scattered(const TraceShape& trace);

extern const Sharing arc_sharing;

// A set of lanes fits one integer.
inline constexpr std::size_t most_lanes = 64;
inline constexpr int row_length = 32;

// When LaneLists next drops rows, having kept so many. Growing by a share keeps the cost for each row
// constant; the share is large while that takes little memory.
constexpr std::uint64_t rows_when_crowded(std::uint64_t kept) {
  return kept + std::max(kept / 2, std::min<std::uint64_t>(2 * kept, 50'000)) + 16;
}

// The most rows that caches of up to this size can need.
std::uint64_t most_lane_rows(const TraceShape& trace, std::size_t points, std::uint64_t size);

// The lanes' code for one instruction set.
struct LaneKernel {
  std::string_view name;
  std::size_t width;  // Lanes in a vector.
  void (*replay)(const Trace& trace, std::span<const Point> points, BatchHost& host);
};

// Those that this processor can run, widest first.
std::vector<LaneKernel> lane_kernels();

}  // namespace arcsweep
