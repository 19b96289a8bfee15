#pragma once

#include <memory>

#include "core/policy.hpp"

namespace arcsweep {

// `lru` where its settings have several `tiers`.
std::unique_ptr<Cache> make_tiered_lru(const Setup& setup);
Demand tiered_lru_demand(const Settings& settings, const Scale& scale);

}  // namespace arcsweep
