#include "core/policies/arc/filtered/marc_branches.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/policies/arc/filtered/filtered_arc.hpp"
#include "core/replay/course.hpp"
#include "core/replay/meter.hpp"

namespace arcsweep {
namespace {

// A branch goes on with the smaller side of each fork, so no more than this many wait or run at once.
std::uint64_t most_at_once(std::size_t points) { return std::bit_width(points); }

// Points that have decided alike so far.
class Branch final : public Gauges {
 public:
  Branch(const Trace& trace, std::span<const Point> points)
      : policy_(points.front().policy),
        bytes_(single_demand(points.front(), trace.shape).memory_bytes),
        meter_(trace, points.front()),
        cache_(trace, points.front()),
        course_(trace, points.front(), points.size()),
        indices_(points.size()) {
    std::iota(indices_.begin(), indices_.end(), 0);
    for (const Point& point : points) states_.emplace_back(point.settings);
  }

  // Finishes all of the branch's points, but for those that it can offer to other threads.
  static void grow(std::shared_ptr<Branch> trunk, BatchHost& host) {
    std::vector<std::shared_ptr<Branch>> waiting;
    waiting.push_back(std::move(trunk));
    while (!waiting.empty()) {
      const std::shared_ptr<Branch> branch = std::move(waiting.back());
      waiting.pop_back();
      try {
        if (!branch->replay(host, waiting)) return;
      } catch (const std::exception& error) {
        for (const std::size_t index : branch->indices_) host.finish(index, {.error = error.what()});
      }
    }
  }

  [[nodiscard]] std::size_t size() const override { return states_.size(); }

  [[nodiscard]] std::vector<Reading> read() const override {
    std::vector<Reading> readings(size(), cache_.read());
    for (std::size_t i = 0; i < size(); ++i) readings[i].extras = states_[i].extras(cache_.into_window());
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      cache_.sample(samples[i]);
      samples[i].state = states_[i].state();
    }
  }

 private:
  // False if the host abandons the work.
  bool replay(BatchHost& host, std::vector<std::shared_ptr<Branch>>& waiting) {
    while (!course_.done()) {
      const Segment segment = course_.next(cache_.window_end());
      const auto window = cache_.replay(segment, meter_.blank_log(segment));
      meter_.add(segment);
      if (window) {
        for (MarcStates& states : states_) states.end_window(*window);
      }
      course_.passed(segment, *this);
      if (!course_.report(host, size())) return false;
      if (window && !course_.done()) follow_decisions(waiting);
      // The branch that has waited longest has the most points, and the most of the trace before it.
      if (!waiting.empty() && offer(waiting.front(), host)) waiting.erase(waiting.begin());
    }
    std::vector<Result> results = course_.results(*this, *policy_);
    for (Result& result : results) meter_.report(result.extras);
    for (std::size_t i = 0; i < results.size(); ++i) host.finish(indices_[i], std::move(results[i]));
    return true;
  }

  static bool offer(const std::shared_ptr<Branch>& branch, BatchHost& host) {
    // The offer holds on to the branch, so it lives until all of its own forks are done.
    return host.offer(branch->bytes_ * (1 + most_at_once(branch->size())),
                      [branch, &host] { grow(branch, host); });
  }

  void follow_decisions(std::vector<std::shared_ptr<Branch>>& waiting) {
    const auto filtering = static_cast<std::size_t>(std::ranges::count_if(states_, &MarcStates::filters));
    if (filtering != 0 && filtering != size()) {
      const bool most_filter = 2 * filtering > size();
      waiting.push_back(std::make_shared<Branch>(*this));
      waiting.back()->keep(most_filter);
      keep(!most_filter);
    }
    cache_.set_filtering(states_.front().filters());
  }

  void keep(bool filtering) {
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < size(); ++i) {
      if (states_[i].filters() == filtering) kept.push_back(i);
    }
    keep_only(kept, states_);
    keep_only(kept, indices_);
    course_.keep(kept);
    cache_.set_filtering(filtering);
  }

  const Policy* policy_;
  std::uint64_t bytes_;
  Meter meter_;
  FilteredArc cache_;
  Course course_;
  std::vector<std::size_t> indices_;  // Within the batch.
  std::vector<MarcStates> states_;
};

std::string marc_family(const Point& point, const TraceShape& /*trace*/) {
  static const std::vector<Parameter> thresholds = marc_thresholds();
  Point plain = point;
  for (const Parameter& threshold : thresholds) plain.settings.set(threshold.name, 0.0);
  return behaviour_key(plain);
}

Demand branches_demand(const Point& point, std::size_t points, const TraceShape& trace) {
  const Demand one = single_demand(point, trace);
  const auto count = static_cast<double>(points);
  const double decisions = count * static_cast<double>(trace.accesses) / point.settings.number("sample");
  return {one.nanoseconds * std::sqrt(count) + 10 * decisions, one.memory_bytes * most_at_once(points)};
}

void replay_branches(const Trace& trace, std::span<const Point> points, BatchHost& host) {
  Branch::grow(std::make_shared<Branch>(trace, points), host);
}

}  // namespace

const Sharing marc_sharing{Method::branches, 4096, marc_family, branches_demand, replay_branches};

}  // namespace arcsweep
