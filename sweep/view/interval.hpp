#pragma once

#include <span>

namespace arcsweep {

// A mean, and the half-width of its 95% interval by Student's t: NaN for a single value.
struct MeanInterval {
  double mean = 0;
  double margin = 0;
};

// Of at least one value.
MeanInterval mean_interval(std::span<const double> values);

}  // namespace arcsweep
