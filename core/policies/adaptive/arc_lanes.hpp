#pragma once

#include "core/replay/sharing.hpp"

namespace arcsweep {

// ARC and FRC points side by side in vector lanes.
extern const Sharing arc_sharing;

}  // namespace arcsweep
