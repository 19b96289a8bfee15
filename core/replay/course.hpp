#pragma once

#include <cstdint>
#include <vector>

#include "core/replay/batch.hpp"
#include "core/replay/cache.hpp"

namespace arcsweep {

// Keeps the items at the given indices, which ascend.
template <class Item>
void keep_only(std::span<const std::size_t> indices, std::vector<Item>& items) {
  for (std::size_t i = 0; i < indices.size(); ++i) std::swap(items[i], items[indices[i]]);
  items.erase(items.begin() + static_cast<std::ptrdiff_t>(indices.size()), items.end());
}

// One pass over a trace by points that share their warm-up and timeline. It hands out segments, and takes
// readings when the warm-up or a sample ends. A copy goes on from the same place.
class Course {
 public:
  Course(const Trace& trace, const Point& point, std::size_t gauges);

  [[nodiscard]] bool done() const { return cutter_.position() == accesses_; }
  [[nodiscard]] Position position() const { return cutter_.position(); }

  // Ends at `limit` at the latest.
  Segment next(Position limit = no_position);
  // To be called when the segment is replayed, and the next is not yet.
  void passed(const Segment& segment, const Gauges& gauges);
  // Tells the host, now and then, how far `points` points are. False if it wants them abandoned.
  bool report(BatchHost& host, std::size_t points);

  // Forgets all other gauges.
  void keep(std::span<const std::size_t> gauges);

  std::vector<Result> results(const Gauges& gauges, const Policy& policy);

 private:
  [[nodiscard]] Position next_mark() const;
  void count(const Segment& segment);
  void take_samples(const Gauges& gauges);

  SegmentCutter cutter_;
  bool has_writes_;
  bool has_sizes_;
  std::uint64_t accesses_;
  std::uint64_t warmup_;
  std::uint32_t timeline_;
  std::uint32_t samples_taken_ = 0;
  Position mark_;
  Position reported_ = 0;
  std::uint64_t writes_ = 0;
  std::uint64_t bytes_ = 0;
  std::vector<Reading> at_warmup_;
  std::vector<std::vector<Sample>> samples_;  // With hits since the start, until results() takes differences.
};

// Replays a whole trace through a method that has a gauge for each point, and finishes the points.
void run_course(const Trace& trace, std::span<const Point> points, Cache& caches, BatchHost& host);

}  // namespace arcsweep
