#pragma once

#include <string>
#include <string_view>

namespace arcsweep {

// As people order names: "day2" comes before "day10".
bool naturally_before(std::string_view left, std::string_view right);

// Orders names likewise, ties aside. For sorting many.
std::string natural_sort_key(std::string_view name);

}  // namespace arcsweep
