#include "core/policies/families.hpp"

namespace arcsweep {

Policy lru_policy();
Policy fifo_policy();
Policy min_policy();

std::vector<Policy> classic_policies() { return {lru_policy(), fifo_policy(), min_policy()}; }

}  // namespace arcsweep
