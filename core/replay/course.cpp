#include "core/replay/course.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

constexpr std::uint64_t accesses_between_reports = 1 << 14;

}  // namespace

Course::Course(const Trace& trace, const Point& point, std::size_t gauges)
    : cutter_(trace),
      sizes_(trace.sizes),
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
  return cutter_.next(std::min({limit, mark_, position() + Segment::longest}));
}

void Course::passed(const Segment& segment, const Gauges& gauges) {
  if (segment.begin >= warmup_) count(segment);
  if (segment.end != mark_) return;
  if (segment.end == warmup_) {
    at_warmup_ = gauges.read();
  } else if (timeline_ > 0) {
    take_samples(gauges);
  }
  mark_ = next_mark();
}

void Course::count(const Segment& segment) {
  writes_ += segment.writes;
  if (sizes_.empty()) return;
  std::size_t index = segment.first_run;
  for (const Run& run : segment.runs) bytes_ += sizes_[index++] * run.length;
}

void Course::keep(std::span<const std::size_t> gauges) {
  keep_only(gauges, at_warmup_);
  keep_only(gauges, samples_);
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
    const auto& [end, end_extras, end_hit_bytes] = readings[i];
    const auto& [start, start_extras, start_hit_bytes] = at_warmup_[i];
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
    if (!sizes_.empty()) {
      result.extras.push_back({"bytes", static_cast<std::int64_t>(bytes_)});
      result.extras.push_back({"hit_bytes", static_cast<std::int64_t>(end_hit_bytes - start_hit_bytes)});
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
