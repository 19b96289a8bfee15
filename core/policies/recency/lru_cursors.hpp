#pragma once

#include <memory>
#include <span>

#include "core/replay/cache.hpp"

namespace arcsweep {

// LRU at a few sizes, on a trace with neither runs nor writes, and unpriced. It needs no depths in the stack.
bool suits_lru_cursors(const TraceShape& trace, std::size_t points);
std::unique_ptr<Cache> make_lru_cursors(const Trace& trace, std::span<const Point> points);
Demand lru_cursors_demand(const TraceShape& trace, std::size_t points);

}  // namespace arcsweep
