#include "core/policies/families.hpp"

namespace arcsweep {

std::vector<Policy> baseline_policies() { return {}; }

}  // namespace arcsweep
