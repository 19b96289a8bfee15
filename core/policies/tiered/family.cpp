#include "core/policies/families.hpp"

namespace arcsweep {

Policy tiered_arc_policy();
Policy qm_arc_policy();
Policy priority_lru_policy();
Policy lfu_policy();
Policy random_policy();

std::vector<Policy> tiered_policies() {
  return {tiered_arc_policy(), qm_arc_policy(), priority_lru_policy(), lfu_policy(), random_policy()};
}

}  // namespace arcsweep
