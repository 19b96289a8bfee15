#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "core/replay/sharing.hpp"

// Runs policies that are written with <arcsweep/policy.hpp>.
namespace arcsweep {

// `priorities` are by page, if the point is priced and the trace has none. They must outlive the cache.
std::unique_ptr<Cache> make_per_access(const Trace& trace, const Point& point,
                                       std::span<const std::uint8_t> priorities);

// With what the ledger and the admission take.
Demand demand_per_access(const Point& point, const TraceShape& trace);

// Points of a policy that has a settled mark, in one pass.
extern const Sharing lockstep_sharing;

}  // namespace arcsweep
