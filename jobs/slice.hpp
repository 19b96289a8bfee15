#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "jobs/work.hpp"

namespace arcsweep {

// What a rank is handed at a time: tasks that one thread does in turn.
struct Slice {
  std::vector<Task> tasks;
  Demand demand;  // The sum of their times, and the most memory that any needs.
};

// A slice, with what its numbers stand for.
struct Assignment {
  Slice slice;
  std::map<std::size_t, Origin> traces;
  std::function<Point(std::uint32_t)> point;  // Called on the thread that replays.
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
  std::vector<TraceNews> traces;
  Load ended;  // Finished or abandoned.
  std::uint64_t traces_mapped = 0;
  std::uint64_t accesses = 0;
  double nanoseconds = 0;     // Of the estimates, not of the clock.
  int signal = 0;             // That asked the rank to stop.
  std::string failure;        // Why the rank cannot go on,
  std::vector<Task> crashed;  // and the task, if that is a crash.

  [[nodiscard]] bool empty() const {
    return points.empty() && traces.empty() && ended.slices == 0 && traces_mapped == 0 && nanoseconds == 0 &&
           accesses == 0 && signal == 0 && failure.empty();
  }
};

}  // namespace arcsweep
