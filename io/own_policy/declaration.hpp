#pragma once

#include "core/policy.hpp"

namespace arcsweep {

// Holds a user's declaration to what grids and stores can take. Throws an InputError without a place.
void check_declaration(const Policy& policy);

}  // namespace arcsweep
