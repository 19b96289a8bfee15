#include "core/base/version.hpp"

namespace arcsweep {

std::string_view program_version() { return ARCSWEEP_VERSION; }

}  // namespace arcsweep
