#include "sweep/check/trial.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/replay/batch.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

// A trial's trace as an import would give it, with its pages numbered up or down.
class TrialTrace {
 public:
  TrialTrace(const Trial& trial, bool downwards) {
    shape_.footprint = std::ranges::max(trial.accesses, {}, &TrialAccess::key).key + 1;
    keys_.resize(shape_.footprint);
    std::vector<std::uint64_t> largest(shape_.footprint);
    std::vector<Position> latest(shape_.footprint, no_position);
    for (const TrialAccess& access : trial.accesses) {
      const std::uint64_t page = downwards ? shape_.footprint - 1 - access.key : access.key;
      previous_.push_back(std::exchange(latest[page], pages_.size()));
      pages_.push_back(page);
      keys_[page] = access.key;
      writes_.push_back(access.write ? 1 : 0);
      priorities_.push_back(access.priority);
      times_.push_back((times_.empty() ? 0 : times_.back()) + std::uint64_t{access.delay_ms} * 1'000'000);
      if (trial.has_sizes) sizes_.push_back(access.bytes);
      largest[page] = std::max(largest[page], trial.has_sizes ? access.bytes : default_access_bytes);
      shape_.writes += writes_.back();
      if (access.priority != 0) shape_.priorities = std::max(shape_.priorities, access.priority + 1U);
    }
    for (const std::uint64_t bytes : largest) shape_.footprint_bytes += bytes;
    shape_.accesses = shape_.runs = pages_.size();
    shape_.page_bytes = trial.has_sizes ? 0 : default_access_bytes;
    shape_.has_times = true;
    shape_.has_sizes = trial.has_sizes;
  }

  [[nodiscard]] Trace view() const {
    const auto column = [](const Numbers& numbers) { return TraceColumn(std::span(numbers)); };
    return {.shape = shape_,
            .pages = column(pages_),
            .previous = column(previous_),
            .writes = column(writes_),
            .priorities = column(priorities_),
            .sizes = column(sizes_),
            .times_ns = column(times_),
            .keys = column(keys_)};
  }

 private:
  using Numbers = std::vector<std::uint64_t>;

  TraceShape shape_;
  Numbers pages_, previous_, writes_, priorities_, sizes_, times_, keys_;
};

bool same_counts(const Result& left, const Result& right) {
  return left.counters == right.counters && left.extras == right.extras && left.error == right.error;
}

}  // namespace

Verdict judge(const Policy& policy, const Trial& trial) {
  const TrialTrace upwards(trial, false);
  const Trace trace = upwards.view();
  Point point;
  try {
    point = resolve_point({.policy = &policy,
                           .size = fmt::format("{}{}", trial.size, trial.in_bytes ? "B" : ""),
                           .parameters = trial.parameters},
                          trace.shape);
    policy.demand(point.settings, scale_of(point, trace.shape));
  } catch (const InputError& error) {
    return {.refused = true, .fault = error.cause()};
  } catch (const std::exception& error) {
    return {.fault = error.what()};
  }
  const Result result = replay_point(trace, point);
  if (!result.error.empty()) return {.fault = result.error};
  const bool renumbered_agrees = same_counts(result, replay_point(TrialTrace(trial, true).view(), point));
  if (renumbered_agrees) return {};
  // What is kept between replays may come round again, so one more that agrees proves little.
  for (int again = 0; again < 8; ++again) {
    if (same_counts(result, replay_point(trace, point))) continue;
    return {.fault =
                "two replays of one point gave different counts: keep no state in static variables, and draw "
                "chances from Random"};
  }
  return {.fault =
              "its counts depend on how pages are numbered, which is up to the import: break ties by "
              "Access::position, and hash Setup::keys()"};
}

void renumber_keys(Trial& trial) {
  std::map<std::uint32_t, std::uint32_t> numbers;
  for (TrialAccess& access : trial.accesses)
    access.key = numbers.emplace(access.key, numbers.size()).first->second;
}

void print_trial(const Policy& policy, const Trial& trial) {
  std::string point = counted(trial.size, trial.in_bytes ? "byte" : trial.has_sizes ? "object" : "page");
  for (const auto& [name, value] : trial.parameters) point += fmt::format(", {} = {}", name, value);
  fmt::print("The shortest trace found to show it has {} access{}, with c = {}:\n\n", trial.accesses.size(),
             trial.accesses.size() == 1 ? "" : "es", point);
  const std::vector<TrialAccess>& accesses = trial.accesses;
  const bool prioritised =
      std::ranges::any_of(accesses, [](const auto& access) { return access.priority != 0; });
  std::vector<std::uint64_t> times;
  times.reserve(accesses.size());
  for (const TrialAccess& access : accesses)
    times.push_back((times.empty() ? 0 : times.back()) + access.delay_ms);
  const auto number_if = [](bool shown, std::uint64_t number) { return shown ? std::to_string(number) : ""; };
  print_table(
      {{"key", Align::right, [&](std::size_t i) { return std::to_string(accesses[i].key); }},
       {"op", Align::left, [&](std::size_t i) { return accesses[i].write ? "write" : "read"; }},
       {"size", Align::right, [&](std::size_t i) { return number_if(trial.has_sizes, accesses[i].bytes); }},
       {"priority", Align::right,
        [&](std::size_t i) { return number_if(prioritised, accesses[i].priority); }},
       {"time in ms", Align::right, [&](std::size_t i) { return number_if(policy.needs_time, times[i]); }}},
      accesses.size());
}

}  // namespace arcsweep
