#include "core/policies/families.hpp"

namespace arcsweep {

Policy zfs_arc_policy();

std::vector<Policy> zfs_policies() { return {zfs_arc_policy()}; }

}  // namespace arcsweep
