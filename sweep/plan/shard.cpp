#include "sweep/plan/shard.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "core/replay/sharing.hpp"

namespace arcsweep {
namespace {

struct WeighedPoint {
  std::uint64_t warmup;
  std::uint64_t size;
  PointId id;
  std::uint64_t weight;  // Whole, so that sums are the same on every machine.

  auto operator<=>(const WeighedPoint&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here.
};

// The points of one policy on one trace, which alone can share work, with those that share most side by side.
using SharingGroup = std::vector<WeighedPoint>;

struct WeighedTrace {
  std::vector<SharingGroup>
      groups;  // The costliest points first, so that cheap ones can even out the shards.
  double weight = 0;
};

// By hash.
std::map<std::string_view, WeighedTrace> weigh_traces(const Plan& plan,
                                                      std::span<const std::uint32_t> numbers) {
  std::map<std::pair<std::string_view, std::string_view>, SharingGroup> by_key;
  for (const std::uint32_t number : numbers) {
    const Point point = plan.point(number);
    const TraceSummary& trace = plan.trace(number);
    const auto microseconds = std::llround(single_demand(point, trace.shape).nanoseconds / 1000);
    by_key[{trace.hash, point.policy->name}].push_back(
        {point.warmup, point.size, plan.points()[number].id, static_cast<std::uint64_t>(microseconds) + 1});
  }
  std::map<std::string_view, WeighedTrace> traces;
  for (auto& [key, group] : by_key) {
    std::ranges::sort(group);
    group.erase(std::unique(group.begin(), group.end()), group.end());
    WeighedTrace& trace = traces[key.first];
    for (const WeighedPoint& point : group) trace.weight += static_cast<double>(point.weight);
    trace.groups.push_back(std::move(group));
  }
  for (auto& [hash, trace] : traces) {
    std::ranges::stable_sort(trace.groups, std::greater{},
                             [](const SharingGroup& group) { return group.front().weight; });
  }
  return traces;
}

// Divides each group among the shards that have a part of the trace, in proportion to their parts. So they
// are balanced however much sharing saves in a group. Adds the points of the shard at `own` to `ids`.
void divide_trace(const WeighedTrace& trace, std::span<const double> parts, std::size_t own,
                  std::vector<PointId>& ids) {
  std::vector<double> loads(parts.size());
  for (const SharingGroup& group : trace.groups) {
    double mean_weight = 0;
    for (const WeighedPoint& point : group) mean_weight += static_cast<double>(point.weight);
    mean_weight /= static_cast<double>(group.size());
    const auto fullness = [&](std::size_t i) {
      return std::pair((loads[i] + mean_weight / 2) / parts[i], i);
    };
    std::set<std::pair<double, std::size_t>> emptiest_first;
    for (std::size_t i = 0; i < parts.size(); ++i) emptiest_first.insert(fullness(i));
    std::size_t before_own = 0;
    std::size_t owned = 0;
    for (std::size_t point = 0; point < group.size(); ++point) {
      const std::size_t taker = emptiest_first.extract(emptiest_first.begin()).value().second;
      loads[taker] += mean_weight;
      emptiest_first.insert(fullness(taker));
      before_own += taker < own ? 1 : 0;
      owned += taker == own ? 1 : 0;
    }
    for (const WeighedPoint& point : std::span(group).subspan(before_own, owned)) ids.push_back(point.id);
  }
}

// The traces lie end to end on a line, each as long as its work, and each shard takes an equal stretch of it.
// So a trace is divided only where one shard ends and the next begins.
void add_shard_ids(const Plan& plan, std::span<const std::uint32_t> numbers, Shard shard,
                   std::vector<PointId>& ids) {
  const auto traces = weigh_traces(plan, numbers);
  double total = 0;
  for (const auto& [hash, trace] : traces) total += trace.weight;
  const double own = shard.number - 1;
  double passed = 0;
  for (const auto& [hash, trace] : traces) {
    const double start = passed / total * shard.count;
    passed += trace.weight;
    const double end = passed / total * shard.count;
    if (end <= own || start >= own + 1) continue;
    const auto first = static_cast<std::uint32_t>(start);
    std::vector<double> parts;
    for (std::uint32_t i = first; i < end; ++i)
      parts.push_back(std::min(end, i + 1.0) - std::max<double>(start, i));
    divide_trace(trace, parts, shard.number - 1 - first, ids);
  }
}

}  // namespace

Shard parse_shard(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  const std::uint64_t number = parse_whole(parts.front()).value_or(0);
  const std::uint64_t count = parse_whole(parts.back()).value_or(0);
  if (parts.size() != 2 || number < 1 || number > count || count > most_shards) {
    throw InputError(
        "--shard " + in_quotes(text) + " names no shard",
        fmt::format("Write i/n, such as 2/8, with i from 1 to n, and n at most {}.", most_shards));
  }
  return {static_cast<std::uint32_t>(number), static_cast<std::uint32_t>(count)};
}

std::filesystem::path shard_path(const std::filesystem::path& output, Shard shard) {
  return output.parent_path() / fmt::format("{}.shard-{}-of-{}{}", output.stem().string(), shard.number,
                                            shard.count, output.extension().string());
}

std::vector<std::uint32_t> shard_points(const Plan& plan, Shard shard) {
  std::vector<std::uint32_t> numbers(plan.points().size());
  std::iota(numbers.begin(), numbers.end(), 0);
  if (shard.count == 1) return numbers;
  // Apart, since a shard runs its points on samples before the finalists are known.
  std::vector<PointId> ids;
  add_shard_ids(plan, std::span(numbers).first(plan.first_finalist()), shard, ids);
  add_shard_ids(plan, std::span(numbers).subspan(plan.first_finalist()), shard, ids);
  std::ranges::sort(ids);
  std::erase_if(numbers, [&](std::uint32_t number) {
    return !std::ranges::binary_search(ids, plan.points()[number].id);
  });
  return numbers;
}

}  // namespace arcsweep
