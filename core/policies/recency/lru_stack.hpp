#pragma once

#include "core/replay/sharing.hpp"

namespace arcsweep {

// LRU at many sizes in one pass: an access hits at every size above its page's depth in the stack.
// Mattson, Gecsei, Slutz and Traiger, "Evaluation techniques for storage hierarchies", IBM Systems Journal
// 1970.
extern const Sharing lru_sharing;

}  // namespace arcsweep
