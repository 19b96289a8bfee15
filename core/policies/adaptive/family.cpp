#include "core/policies/families.hpp"

namespace arcsweep {

Policy arc_policy();
Policy frc_policy();
Policy larc_policy();
Policy marc_policy();

std::vector<Policy> adaptive_policies() { return {arc_policy(), frc_policy(), larc_policy(), marc_policy()}; }

}  // namespace arcsweep
