#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "jobs/work.hpp"

namespace arcsweep {

// What a rank is handed at a time: tasks that one thread replays in turn.
struct Slice {
  std::vector<Task> tasks;
  Demand demand;  // The sum of their times, and the most memory that any needs.
};

struct FinishedPoint {
  std::uint32_t point = 0;
  Result result;
};

// Slices that a rank holds, or has handed back.
struct Load {
  std::uint64_t slices = 0;
  std::uint64_t memory_bytes = 0;
};

// What a rank has done since its last report.
struct Report {
  std::vector<FinishedPoint> points;
  Load ended;  // Finished or abandoned.
  std::uint64_t accesses = 0;
  double nanoseconds = 0;  // Of the estimates, not of the clock.
  int signal = 0;          // That asked the rank to stop.
  std::string failure;     // Why the rank cannot go on.

  [[nodiscard]] bool urgent() const { return ended.slices > 0 || signal != 0 || !failure.empty(); }
  [[nodiscard]] bool empty() const { return !urgent() && points.empty() && accesses == 0; }
};

}  // namespace arcsweep
