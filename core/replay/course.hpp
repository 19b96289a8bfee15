#pragma once

#include <cstdint>
#include <vector>

#include "core/replay/batch.hpp"
#include "core/replay/cache.hpp"

namespace arcsweep {

// Counts since the start of the trace, as Cache gives them.
struct Reading {
  Counters counters;
  std::vector<std::int64_t> extras;
};

// What can be read off one or more caches that replay a trace side by side.
class Gauges {
 public:
  virtual ~Gauges() = default;
  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual std::vector<Reading> read() const = 0;
  virtual void sample(std::span<Sample> samples) const = 0;
};

class CacheGauge final : public Gauges {
 public:
  explicit CacheGauge(const Cache& cache) : cache_(cache) {}
  [[nodiscard]] std::size_t size() const override { return 1; }
  [[nodiscard]] std::vector<Reading> read() const override { return {{cache_.counters(), cache_.extras()}}; }
  void sample(std::span<Sample> samples) const override { cache_.sample(samples.front()); }

 private:
  const Cache& cache_;
};

// One pass over a trace by points that share their warm-up and timeline. It hands out segments, and takes
// readings when the warm-up or a sample ends. A copy goes on from the same place.
class Course {
 public:
  Course(const Trace& trace, const Point& point, std::size_t gauges);

  [[nodiscard]] bool done() const { return cutter_.position() == accesses_; }
  [[nodiscard]] Position position() const { return cutter_.position(); }
  [[nodiscard]] bool counts(const Segment& segment) const { return segment.begin >= warmup_; }

  // Ends at `limit` at the latest.
  Segment next(Position limit = no_position);
  // To be called when the segment is replayed, and the next is not yet.
  void passed(const Segment& segment, const Gauges& gauges);
  // Tells the host, now and then, how far `points` points are. False if it wants them abandoned.
  bool report(BatchHost& host, std::size_t points);

  std::vector<Result> results(const Gauges& gauges, const Policy& policy);

 private:
  [[nodiscard]] Position next_mark() const;
  void take_samples(const Gauges& gauges);

  SegmentCutter cutter_;
  std::uint64_t accesses_;
  std::uint64_t warmup_;
  std::uint32_t timeline_;
  std::uint32_t samples_taken_ = 0;
  Position mark_;
  Position reported_ = 0;
  std::uint64_t writes_ = 0;
  std::vector<Reading> at_warmup_;
  std::vector<std::vector<Sample>> samples_;  // With hits since the start, until results() takes differences.
};

// Replays a whole trace through `replay(segment, counted)`; nothing if the host abandons it.
template <class Replay>
std::vector<Result> run_course(const Trace& trace, std::span<const Point> points, const Gauges& gauges,
                               BatchHost& host, Replay replay) {
  Course course(trace, points.front(), gauges.size());
  while (!course.done()) {
    const Segment segment = course.next();
    replay(segment, course.counts(segment));
    course.passed(segment, gauges);
    if (!course.report(host, points.size())) return {};
  }
  return course.results(gauges, *points.front().policy);
}

}  // namespace arcsweep
