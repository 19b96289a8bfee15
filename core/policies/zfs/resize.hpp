#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/trace.hpp"

namespace arcsweep::zfs {

// The cache has this size from the access at `position` on.
struct Resize {
  Position position = 0;
  std::uint64_t size_bytes = 0;
};

// Checks the form of "30%:c/2, 60%:c" or "none"; throws InputError.
std::string normalise_resizes(std::string_view text);

// In trace order, from normalised text. Throws ParameterError unless they are within the trace and within c.
std::vector<Resize> resolve_resizes(std::string_view text, std::uint64_t accesses, std::uint64_t c_bytes);

}  // namespace arcsweep::zfs
