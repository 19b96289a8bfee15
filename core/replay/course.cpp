#include "core/replay/course.hpp"

#include <algorithm>

#include <arcsweep/errors.hpp>

#include "core/bits/dispatch.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t accesses_between_reports = 1 << 14;

}  // namespace

Course::Course(const Trace& trace, const Point& point, std::size_t gauges)
    : cutter_(trace, needs_of({&point, 1})),
      has_writes_(trace.shape.writes > 0),
      has_sizes_(trace.shape.has_sizes),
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
  // Weighs each run by its length, unless all are 1, which is where runs are many.
  const auto total = [&segment](const auto* values) {
    std::uint64_t sum = 0;
    if (segment.runs == segment.accesses()) {
#pragma omp simd reduction(+ : sum)
      for (std::size_t run = 0; run < segment.runs; ++run) sum += values[run];
    } else {
      for (std::size_t run = 0; run < segment.runs; ++run)
        sum += std::uint64_t{segment.lengths[run]} * values[run];
    }
    return sum;
  };
  dispatch_bits([&] {
    if (has_writes_) writes_ += total(segment.writes);
    if (has_sizes_) bytes_ += total(segment.bytes);
  });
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
    const auto& [end, end_weights, end_extras] = readings[i];
    const auto& [start, start_weights, start_extras] = at_warmup_[i];
    Result& result = results[i];
    result.counters = {.accesses = accesses_ - warmup_,
                       .writes = writes_,
                       .hits = end.hits - start.hits,
                       .write_hits = end.write_hits - start.write_hits,
                       .insertions = end.insertions - start.insertions,
                       .bypasses = end.bypasses - start.bypasses,
                       .clean_evictions = end.clean_evictions - start.clean_evictions,
                       .dirty_evictions = end.dirty_evictions - start.dirty_evictions};
    const bool untiered = end_extras.empty() && policy.tiers != nullptr;
    detail::require(end_extras.size() == policy.counters.size() || untiered,
                    "the policy's extras() are not one for each counter that it declares");
    for (std::size_t k = 0; k < end_extras.size(); ++k) {
      const CounterInfo& counter = policy.counters.at(k);
      const std::int64_t before = counter.level || start_extras.empty() ? 0 : start_extras[k];
      result.extras.push_back({std::string(counter.name), end_extras[k] - before});
    }
    if (has_sizes_) {
      const auto add = [&result](const char* name, std::uint64_t bytes) {
        result.extras.push_back({name, static_cast<std::int64_t>(bytes)});
      };
      add("bytes", bytes_);
      add("hit_bytes", bytes_ - (end_weights.missed_bytes - start_weights.missed_bytes));
      add("bytes_written", end_weights.written_bytes - start_weights.written_bytes);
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

void run_course(const Trace& trace, std::span<const Point> points, Cache& caches, BatchHost& host) {
  Course course(trace, points.front(), points.size());
  while (!course.done()) {
    const Segment segment = course.next();
    caches.replay(segment, nullptr);
    course.passed(segment, caches);
    if (!course.report(host, points.size())) return;
  }
  std::vector<Result> results = course.results(caches, *points.front().policy);
  for (std::size_t i = 0; i < results.size(); ++i) host.finish(i, std::move(results[i]));
}

}  // namespace arcsweep
