#pragma once

#include "jobs/network.hpp"
#include "jobs/resources.hpp"
#include "jobs/stop_signals.hpp"

namespace arcsweep {

// The part of a rank other than 0: works on the slices that it is sent, until it is dismissed. It prints
// nothing; its signals and failures go to rank 0, which decides for all.
void serve_slices(Network& network, const Share& share, const StopSignals& signals);

}  // namespace arcsweep
