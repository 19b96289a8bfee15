#pragma once

#include <cstdint>
#include <vector>

#include "core/parameter.hpp"
#include "core/policies/arc/delta.hpp"

namespace arcsweep {

// p_init, p_max, l1_max and delta, for every policy that is built on ARC.
std::vector<Parameter> arc_parameters();
// For Policy::simplify.
void clamp_p_init(Settings& settings);

struct ArcLimits {
  // From arc_parameters(), or from FRC's `p`.
  ArcLimits(const Settings& settings, std::uint64_t size);

  std::int64_t c;
  std::int64_t l1_max;
  double p_max;
  double p_init;  // At most p_max.
  StepFunction delta;
};

}  // namespace arcsweep
