#include "core/policies/families.hpp"

namespace arcsweep {

std::vector<Policy> tiered_policies() { return {}; }

}  // namespace arcsweep
