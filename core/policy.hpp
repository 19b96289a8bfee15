#pragma once

#include <span>
#include <string_view>

#include <arcsweep/declaration.hpp>

#include "core/parameter.hpp"
#include "core/trace.hpp"

namespace arcsweep {

// The registry, in the manual's order.
std::span<const Policy> policies();

// By name, in any letter case; throws InputError with the nearest name.
const Policy& find_policy(std::string_view name);

// Adds what every declaration gets, ours or a user's: the parameters of admission, where it can take them.
Policy completed(Policy policy);

}  // namespace arcsweep
