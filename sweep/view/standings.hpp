#pragma once

#include <cstddef>
#include <span>

#include "sweep/view/best.hpp"

namespace arcsweep {

// The contests of all traces in one table. For each size as spelled: each policy's best setting and its
// defaults, their mean over the traces, and how far each is behind the leader, with a 95% interval. Only
// settings that ran on all those traces take part. Beyond `most_lines`, the last of each size are left out;
// returns how many.
std::size_t print_standings(const Store& store, std::span<const Contest> contests, Measure measure,
                            std::size_t most_lines);

}  // namespace arcsweep
