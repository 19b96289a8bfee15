#include "core/replay/batch.hpp"

#include <optional>

#include "core/replay/course.hpp"
#include "core/replay/meter.hpp"

namespace arcsweep {
namespace {

void replay_single(const Trace& trace, std::span<const Point> points, BatchHost& host) {
  const Point& point = points.front();
  std::optional<Meter> meter;
  if (Meter::needed(trace.shape, point)) meter.emplace(trace, point);
  const auto cache = point.policy->make(
      {.trace = trace,
       .settings = point.settings,
       .size = point.size,
       .size_bytes = size_in_bytes(*point.policy, point.size, trace.shape),
       .rate = point.rate,
       .priorities = meter ? meter->assigned_priorities() : std::span<const std::uint8_t>{}});
  std::vector<Result> results =
      run_course(trace, points, CacheGauge(*cache), host, [&](const Segment& segment, bool counted) {
        const bool metered = meter && counted;
        cache->replay(segment, metered ? meter->blank_log(segment) : nullptr);
        if (metered) meter->add(segment);
      });
  if (results.empty()) return;
  if (meter) meter->report(results.front().extras);
  for (std::size_t i = 0; i < points.size(); ++i) host.finish(i, results.front());
}

}  // namespace

std::string_view method_name(Method method) {
  constexpr std::array<std::string_view, 4> names{"single", "stack", "lanes", "branches"};
  return names.at(static_cast<std::size_t>(method));
}

void replay_batch(const Trace& trace, Method /*method*/, std::span<const Point> points, BatchHost& host) {
  try {
    replay_single(trace, points, host);
  } catch (const std::exception& error) {
    for (std::size_t i = 0; i < points.size(); ++i) host.finish(i, {.error = error.what()});
  }
}

Result replay_point(const Trace& trace, const Point& point) {
  struct Keeper final : BatchHost {
    void finish(std::size_t /*index*/, Result finished) override { result = std::move(finished); }
    Result result;
  } keeper;
  replay_batch(trace, Method::single, {&point, 1}, keeper);
  return std::move(keeper.result);
}

std::vector<Batch> plan_batches(const TraceShape& trace, std::span<const std::uint32_t> points,
                                const std::function<Point(std::uint32_t)>& point,
                                const BatchLimits& /*limits*/) {
  std::vector<Batch> batches;
  for (const std::uint32_t index : points) {
    const Point p = point(index);
    batches.push_back(
        {Method::single,
         {index},
         p.policy->demand(p.settings, {p.size, size_in_bytes(*p.policy, p.size, trace), trace})});
  }
  return batches;
}

}  // namespace arcsweep
