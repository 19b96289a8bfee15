#pragma once

#include <cstdint>
#include <vector>

#include "tests/support/memory_trace.hpp"

namespace arcsweep::testing {

struct TraceOptions {
  std::uint64_t size = 8;  // The cache size, in pages, that loops and working sets are made to straddle.
  std::uint64_t accesses = 2000;
  bool runs = true;
  bool writes = true;
  TraceFields fields;
  unsigned priorities = 2;        // How many, if the fields have them. An object keeps its priority.
  std::uint64_t size_factor = 1;  // Multiplies the sizes.
  bool steady_sizes = false;
  Storage storage = Storage::runs;
};

// Phases of hot sets, loops, scans and overlapping runs, so that the hit ratio swings between 0 and 1.
// Times stand still, step back and jump by days; sizes average about 4 KiB, and a few objects change theirs.
std::vector<model::Request> random_requests(std::uint64_t seed, const TraceOptions& options);

// Those requests, and the trace that they make.
struct RandomTrace {
  RandomTrace(std::uint64_t seed, const TraceOptions& options)
      : requests(random_requests(seed, options)), memory(requests, options.fields, options.storage) {}

  [[nodiscard]] Trace view() const { return memory.view(); }
  [[nodiscard]] const TraceShape& shape() const { return memory.shape(); }

  std::vector<model::Request> requests;
  MemoryTrace memory;
};

}  // namespace arcsweep::testing
