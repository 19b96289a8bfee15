#include "core/policies/families.hpp"

namespace arcsweep {

Policy priority_lru_policy();
Policy lfu_policy();
Policy random_policy();

std::vector<Policy> tiered_policies() { return {priority_lru_policy(), lfu_policy(), random_policy()}; }

}  // namespace arcsweep
