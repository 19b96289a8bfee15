#include "core/policies/families.hpp"

namespace arcsweep {

std::vector<Policy> classic_policies() { return {}; }

}  // namespace arcsweep
