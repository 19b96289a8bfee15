#include "core/replay/batch.hpp"

#include <array>
#include <memory>
#include <unordered_map>

#include <arcsweep/driver.hpp>

#include "core/replay/course.hpp"
#include "core/replay/meter.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {
namespace {

void replay_single(const Trace& trace, const Point& point, BatchHost& host) {
  Meter meter(trace, point);
  const Shortcut* shortcut = shortcut_of(point);
  const auto cache = shortcut != nullptr ? shortcut->make(trace, point)
                                         : make_per_access(trace, point, meter.assigned_priorities());
  Course course(trace, point, 1);
  while (!course.done()) {
    const Segment segment = course.next(cache->next_stop());
    cache->replay(segment, meter.blank_log(segment));
    meter.add(segment);
    course.passed(segment, *cache);
    if (!course.report(host, 1)) return;
  }
  Result result = std::move(course.results(*cache, *point.policy).front());
  meter.report(result.extras);
  host.finish(0, std::move(result));
}

// Shows a method one point of each behaviour, and hands its results to all points that behave so.
class DistinctPoints final : public BatchHost, public std::enable_shared_from_this<DistinctPoints> {
 public:
  DistinctPoints(std::span<const Point> all, BatchHost& host) : host_(host), all_(all.size()) {
    std::unordered_map<std::string, std::size_t> known;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const auto [entry, is_new] = known.try_emplace(behaviour_key(all[i]), points_.size());
      if (is_new) points_.push_back(all[i]);
      alike_.resize(points_.size());
      alike_[entry->second].push_back(i);
    }
  }

  [[nodiscard]] std::span<const Point> points() const { return points_; }

  void finish(std::size_t index, Result result) override {
    for (const std::size_t original : alike_[index]) host_.finish(original, result);
  }

  bool advance(std::uint64_t accesses) override { return host_.advance(accesses * all_ / points_.size()); }

  bool offer(std::uint64_t memory_bytes, const std::function<void()>& work) override {
    return host_.offer(memory_bytes, [alive = shared_from_this(), work] { work(); });
  }

 private:
  BatchHost& host_;
  std::size_t all_;
  std::vector<Point> points_;
  std::vector<std::vector<std::size_t>> alike_;
};

}  // namespace

std::string_view method_name(Method method) {
  constexpr std::array<std::string_view, 5> names{"single", "stack", "lanes", "branches", "lockstep"};
  return names.at(static_cast<std::size_t>(method));
}

Needs needs_of(std::span<const Point> points) {
  Needs needs;
  for (const Point& point : points) {
    const Policy& policy = *point.policy;
    needs = needs | Needs{.sizes = true, .times = policy.needs_time, .keys = policy.needs_keys || point.cost};
    if (policy.rules != nullptr && policy.rules(point.settings).needs_recency) needs.previous = true;
    if (const Shortcut* shortcut = shortcut_of(point)) needs = needs | shortcut->needs;
  }
  return needs;
}

void replay_batch(const Trace& trace, Method method, std::span<const Point> points, BatchHost& host) {
  const auto distinct = std::make_shared<DistinctPoints>(points, host);
  try {
    if (method == Method::single) {
      replay_single(trace, points.front(), *distinct);
    } else {
      sharing_of(points.front())->replay(trace, distinct->points(), *distinct);
    }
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

}  // namespace arcsweep
