#pragma once

#include <cstdint>

#include "core/replay/sharing.hpp"

namespace arcsweep {

// ARC and FRC points side by side in vector lanes.
extern const Sharing arc_sharing;

// A set of lanes fits one integer.
inline constexpr std::size_t most_lanes = 64;
inline constexpr int row_length = 32;

// When LaneLists next drops rows, having kept so many. Doubling keeps the cost for each row constant.
constexpr std::uint64_t rows_when_crowded(std::uint64_t kept) { return 2 * kept + 16; }

// The most rows that caches of up to this size can need.
std::uint64_t most_lane_rows(const TraceShape& trace, std::size_t points, std::uint64_t size);

// On the widest vectors that this processor has.
std::size_t lanes_per_vector();
void replay_lanes(const Trace& trace, std::span<const Point> points, BatchHost& host);

}  // namespace arcsweep
