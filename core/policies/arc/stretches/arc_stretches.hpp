#pragma once

#include "core/replay/cache.hpp"

namespace arcsweep {

extern const Shortcut arc_by_stretches;

}  // namespace arcsweep
