#pragma once

#include <vector>

#include "core/policy.hpp"

namespace arcsweep {

std::vector<Policy> adaptive_policies();
std::vector<Policy> classic_policies();
std::vector<Policy> tiered_policies();
std::vector<Policy> zfs_policies();
std::vector<Policy> baseline_policies();

}  // namespace arcsweep
