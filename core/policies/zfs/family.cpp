#include "core/policies/families.hpp"

namespace arcsweep {

std::vector<Policy> zfs_policies() { return {}; }

}  // namespace arcsweep
