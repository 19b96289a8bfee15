#pragma once

#include "core/replay/cache.hpp"

namespace arcsweep {

extern const Shortcut fifo_by_stamps;

// For up to eight points. `narrow` stamps have 32 bits, which serve up to about a billion accesses.
std::unique_ptr<Cache> make_fifo_stamps(const Trace& trace, std::span<const Point> points, bool narrow);

}  // namespace arcsweep
