#pragma once

#include "core/parameter.hpp"
#include "sweep/grid/axis.hpp"

// Axes whose values are checked as far as is possible without a trace, so that a slip of the pen is not
// found only after a long import. All throw InputError.
namespace arcsweep {

Axis size_axis(const Node& node);
Axis warmup_axis(const Node& node);
Axis rate_axis(const Node& node);
Axis parameter_axis(const Node& node, const Parameter& parameter);

}  // namespace arcsweep
