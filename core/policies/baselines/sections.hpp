#pragma once

#include <algorithm>
#include <string_view>

#include "core/parameter.hpp"

namespace arcsweep {

// For a policy's `check`: a section of the cache, or of its history, that rounds to no pages gets one.
inline void give_one_page(Settings& settings, std::string_view section) {
  settings.set(section, std::max(1.0, settings.number(section)));
}

}  // namespace arcsweep
