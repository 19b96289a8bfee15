#pragma once

#include <vector>

#include "io/input/lines.hpp"

namespace arcsweep {

// The separators that give the most rows of the sample one number of fields: one, unless it is ambiguous.
std::vector<char> likely_separators(const Lines& lines);

}  // namespace arcsweep
