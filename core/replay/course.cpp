#include "core/replay/course.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

// Bounds the time between two chances to stop, and the length of a hit log.
constexpr std::uint64_t longest_segment = 1 << 18;
constexpr std::uint64_t accesses_between_reports = 1 << 14;

}  // namespace

Course::Course(const Trace& trace, const Point& point, std::size_t gauges)
    : cutter_(trace.runs),
      accesses_(trace.shape.accesses),
      warmup_(point.warmup),
      timeline_(point.timeline),
      mark_(next_mark()),
      at_warmup_(gauges),
      samples_(gauges) {}

Position Course::next_mark() const {
  if (position() < warmup_) return warmup_;
  if (samples_taken_ == timeline_) return accesses_;
  return warmup_ + static_cast<Position>(__uint128_t{accesses_ - warmup_} * (samples_taken_ + 1) / timeline_);
}

Segment Course::next(Position limit) {
  return cutter_.next(std::min({limit, mark_, position() + longest_segment}));
}

void Course::passed(const Segment& segment, const Gauges& gauges) {
  if (counts(segment)) writes_ += segment.writes;
  if (segment.end != mark_) return;
  if (segment.end == warmup_) {
    at_warmup_ = gauges.read();
  } else if (timeline_ > 0) {
    take_samples(gauges);
  }
  mark_ = next_mark();
}

void Course::take_samples(const Gauges& gauges) {
  std::vector<Sample> samples(gauges.size(), {.end = position()});
  gauges.sample(samples);
  for (std::size_t i = 0; i < samples.size(); ++i) samples_[i].push_back(samples[i]);
  ++samples_taken_;
}

bool Course::report(BatchHost& host, std::size_t points) {
  const std::uint64_t news = position() - reported_;
  if (news < accesses_between_reports && !done()) return true;
  reported_ = position();
  return host.advance(news * points) || done();
}

std::vector<Result> Course::results(const Gauges& gauges, const Policy& policy) {
  const std::vector<Reading> readings = gauges.read();
  std::vector<Result> results(readings.size());
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const auto& [end, end_extras] = readings[i];
    const auto& [start, start_extras] = at_warmup_[i];
    Result& result = results[i];
    result.counters = {.accesses = accesses_ - warmup_,
                       .writes = writes_,
                       .hits = end.hits - start.hits,
                       .write_hits = end.write_hits - start.write_hits,
                       .insertions = end.insertions - start.insertions,
                       .bypasses = end.bypasses - start.bypasses,
                       .clean_evictions = end.clean_evictions - start.clean_evictions,
                       .dirty_evictions = end.dirty_evictions - start.dirty_evictions};
    for (std::size_t k = 0; k < end_extras.size(); ++k) {
      const CounterInfo& counter = policy.counters.at(k);
      const std::int64_t before = counter.level || start_extras.empty() ? 0 : start_extras[k];
      result.extras.push_back({std::string(counter.name), end_extras[k] - before});
    }
    Sample before{.end = warmup_, .hits = start.hits};
    for (const Sample& sample : samples_[i]) {
      result.timeline.push_back(
          {sample.end, sample.end - before.end, sample.hits - before.hits, sample.p, sample.state});
      before = sample;
    }
  }
  return results;
}

}  // namespace arcsweep
