#pragma once

#include <span>

#include "jobs/network.hpp"
#include "jobs/resources.hpp"
#include "jobs/stop_signals.hpp"
#include "jobs/work.hpp"

namespace arcsweep {

// Rank 0's part: deals slices to all ranks, itself among them, and passes their results to the observer.
// `network` is null if there is no other rank. Returns 0, or the signal that stopped the work early.
int coordinate(const Work& work, const WorkObserver& observer, std::span<const Share> shares,
               Network* network, const StopSignals& signals);

// Tells the other ranks to leave, whatever they are doing, and waits until they have.
void dismiss_ranks(Network& network);

}  // namespace arcsweep
