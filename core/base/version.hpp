#pragma once

#include <string_view>

namespace arcsweep {

std::string_view program_version();

}  // namespace arcsweep
