#pragma once

#include <vector>

#include "sweep/check/trial.hpp"

namespace arcsweep {

// Shortest first: every pattern of a few reads at the smallest sizes, then seeded random traces, sizes and
// settings, in each unit that the policy takes.
std::vector<Trial> make_trials(const Policy& policy);

// Trials that are each a step shorter or plainer than this one, the longest steps first.
std::vector<Trial> simpler_trials(const Trial& trial);

}  // namespace arcsweep
