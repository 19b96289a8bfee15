#include "core/policies/families.hpp"

namespace arcsweep {

std::vector<Policy> adaptive_policies() { return {}; }

}  // namespace arcsweep
