#pragma once

#include "core/replay/sharing.hpp"

namespace arcsweep {

// mARC points that differ only in thresholds share one cache until their state machines disagree on whether
// to filter. The cache is then copied, and each side goes on alone.
extern const Sharing marc_sharing;

}  // namespace arcsweep
