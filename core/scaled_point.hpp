#pragma once

#include <string>

#include "core/point.hpp"
#include "core/result.hpp"
#include "core/sampling.hpp"

// A small cache on a sample of the keys behaves as a large one on all of them (Waldspurger et al., FAST 2015
// and ATC 2017). These take a point down to the sample's scale, and its result back up.
namespace arcsweep {

// The counter that an estimate has and an exact result lacks: the accesses that were really counted.
inline constexpr std::string_view sampled_accesses = "sampled_accesses";

// Of the trace that the sample was drawn from.
TraceShape whole_shape(const TraceShape& sample, const Sampling& sampling);

// `point` is resolved on the whole shape. Throws a ParameterError; of "sizes" if too little cache is left.
Point scale_point(const Point& point, const TraceShape& sample, const Sampling& sampling);

// What `point` would count on the whole trace, from what its scaled point counted. A policy's own counters
// are left out, but for those of an L2ARC: nothing says how they scale.
Result estimate_result(const Result& counted, const Point& point, const TraceShape& sample,
                       const Sampling& sampling);

// Why estimates of this point deserve less trust than others; empty if they do not.
std::string sampling_warning(const Point& point);

}  // namespace arcsweep
