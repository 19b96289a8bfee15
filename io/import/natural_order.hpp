#pragma once

#include <string_view>

namespace arcsweep {

// As people order names: "day2" comes before "day10".
bool naturally_before(std::string_view left, std::string_view right);

}  // namespace arcsweep
