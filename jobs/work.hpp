#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/replay/batch.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

struct Task {
  std::size_t trace = 0;  // Index into Work::traces.
  Batch batch;
};

// What rank 0 wants replayed. Other ranks never see the grid: they are sent points and traces' paths.
struct Work {
  std::vector<const TraceFile*> traces;
  std::vector<Task> tasks;
  std::function<Point(std::uint32_t)> point;  // Safe to call from several threads at once.
};

// Called on rank 0's main thread only. An exception stops all ranks and passes to the caller.
struct WorkObserver {
  std::function<void(std::uint32_t point, const Result& result)> finished;
  // At least ten times a second: the accesses replayed so far, summed over points, and the share of the
  // estimated time that is done.
  std::function<void(std::uint64_t accesses, double share_done)> tick;
};

}  // namespace arcsweep
