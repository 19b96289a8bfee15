#include "sweep/plan/shard.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "core/quantity.hpp"
#include "core/text.hpp"

namespace arcsweep {
namespace {

struct WeighedPoint {
  std::uint64_t warmup;
  std::uint64_t size;
  PointId id;
  std::uint64_t weight;  // Whole, so that sums are the same on every machine.

  auto operator<=>(const WeighedPoint&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here.
};

using Piece = std::span<const WeighedPoint>;

std::uint64_t piece_weight(Piece piece) {
  return std::accumulate(piece.begin(), piece.end(), std::uint64_t{0},
                         [](std::uint64_t sum, const WeighedPoint& point) { return sum + point.weight; });
}

// The points of one policy on one trace, which alone can share work, with those that share most side by side.
// The costliest points come first, so that the cheap ones can even out the shards.
std::vector<std::vector<WeighedPoint>> sharing_groups(const Plan& plan) {
  std::map<std::pair<std::string_view, std::string_view>, std::vector<WeighedPoint>> by_key;
  for (std::uint32_t number = 0; number < plan.points().size(); ++number) {
    const Point point = plan.point(number);
    const TraceSummary& trace = plan.trace(number);
    const Scale scale{point.size, size_in_bytes(*point.policy, point.size, trace.shape), trace.shape};
    const auto microseconds = std::llround(point.policy->demand(point.settings, scale).nanoseconds / 1000);
    by_key[{trace.hash, point.policy->name}].push_back(
        {point.warmup, point.size, plan.points()[number].id, static_cast<std::uint64_t>(microseconds) + 1});
  }
  std::vector<std::vector<WeighedPoint>> groups;
  for (auto& [key, group] : by_key) {
    std::ranges::sort(group);
    group.erase(std::unique(group.begin(), group.end()), group.end());
    groups.push_back(std::move(group));
  }
  std::ranges::stable_sort(groups, std::greater{}, [](const auto& group) { return group.front().weight; });
  return groups;
}

// Heaviest first.
std::vector<Piece> cut_evenly(Piece group, std::size_t shards) {
  const std::size_t count = std::min(shards, group.size());
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t begin = i * group.size() / count;
    pieces.push_back(group.subspan(begin, (i + 1) * group.size() / count - begin));
  }
  std::ranges::stable_sort(pieces, std::greater{}, piece_weight);
  return pieces;
}

// Each shard gets one piece of each group, so shards are balanced however much sharing saves in a group.
std::vector<PointId> shard_ids(const Plan& plan, Shard shard) {
  std::set<std::pair<std::uint64_t, std::uint32_t>> loads;
  for (std::uint32_t number = 1; number <= shard.count; ++number) loads.emplace(0, number);
  std::vector<PointId> ids;
  for (const auto& group : sharing_groups(plan)) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> served;
    for (const Piece piece : cut_evenly(group, shard.count)) {
      const auto [load, number] = loads.extract(loads.begin()).value();
      served.emplace_back(load + piece_weight(piece), number);
      if (number != shard.number) continue;
      for (const WeighedPoint& point : piece) ids.push_back(point.id);
    }
    loads.insert(served.begin(), served.end());
  }
  std::ranges::sort(ids);
  return ids;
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
  const std::vector<PointId> ids = shard_ids(plan, shard);
  std::erase_if(numbers, [&](std::uint32_t number) {
    return !std::ranges::binary_search(ids, plan.points()[number].id);
  });
  return numbers;
}

}  // namespace arcsweep
