#pragma once

#include "jobs/team.hpp"
#include "sweep/plan/trace_set.hpp"

namespace arcsweep {

// Has the team import all that is lacking, and then the samples of that. Bad traces are only marked as such.
// Returns 0, or the signal that stopped it.
int import_lacking(TraceSet& traces, Team& team, bool quiet);

}  // namespace arcsweep
