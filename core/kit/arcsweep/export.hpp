#pragma once

#include <cstdint>
#include <string>

#include <arcsweep/declaration.hpp>
#include <arcsweep/setup.hpp>

namespace arcsweep::detail {

// Differs under another standard library, or flags that change how the types that cross over are laid out.
inline constexpr std::uint64_t layout_stamp = sizeof(Policy) << 48 | sizeof(Parameter) << 36 |
                                              sizeof(Setup) << 24 | sizeof(Books) << 12 | sizeof(std::string);

}  // namespace arcsweep::detail

// Ends a user's file, and names the function that returns its Policy.
// clang-format off
#define ARCSWEEP_EXPORT(function)                                                                         \
  extern "C" {                                                                                            \
  [[gnu::visibility("default")]] int arcsweep_policy_version() { return ARCSWEEP_POLICY_VERSION; }        \
  [[gnu::visibility("default")]] std::uint64_t arcsweep_policy_layout() {                                 \
    return ::arcsweep::detail::layout_stamp;                                                              \
  }                                                                                                       \
  [[gnu::visibility("default")]] void arcsweep_declare_policy(::arcsweep::Policy* arcsweep_declared) {    \
    *arcsweep_declared = function();                                                                      \
  }                                                                                                       \
  }
// clang-format on
