#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/policy.hpp"

// What the declarations of all policies on tiers share.
namespace arcsweep {

// A hit's tier must fit the byte that HitLog has for it, and each tier adds columns to the store.
inline constexpr std::size_t most_tiers = 64;

// `tiers`, with its default: "1" where tiers are an option, "1:5" where they are the point.
Parameter tiers_parameter(std::string_view fallback);

// demotions and promotions. A point for which Policy::tiers is 0 reports neither.
std::vector<CounterInfo> tier_counters();

// For Policy::check: refuses a tier of no objects.
void check_tiers(Settings& settings, const Scale& scale);

// For Policy::tiers. The second is for policies where one tier means none.
std::size_t count_tiers(const Settings& settings);
std::size_t count_tiers_if_several(const Settings& settings);

// In objects, fastest first; they add up to `size`.
std::vector<std::uint64_t> tier_sizes(const Settings& settings, std::uint64_t size);

}  // namespace arcsweep
