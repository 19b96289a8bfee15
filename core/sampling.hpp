#pragma once

#include <cstdint>

namespace arcsweep {

// How a trace was cut down to a share of its keys, and what the whole of it holds.
struct Sampling {
  double share = 1;
  std::uint64_t seed = 0;

  std::uint64_t accesses = 0;
  std::uint64_t writes = 0;
  std::uint64_t bytes = 0;  // Of all accesses; 0 for objects without sizes.
  // Scaled up from the sample's, unless it was drawn from an imported trace, which knows them.
  std::uint64_t footprint = 0;
  std::uint64_t footprint_bytes = 0;

  [[nodiscard]] bool sampled() const { return share < 1; }
  bool operator==(const Sampling&) const = default;
};

}  // namespace arcsweep
