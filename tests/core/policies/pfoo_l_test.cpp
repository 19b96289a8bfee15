#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/replay/batch.hpp"
#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

// The hits, or their bytes.
std::int64_t gain_of(const Trace& trace, PointSpec spec, std::string_view policy, const Spellings& given,
                     bool bytes) {
  spec.policy = &find_policy(policy);
  spec.parameters = given;
  const Result result = replay_point(trace, resolve_point(spec, trace.shape));
  EXPECT_EQ(result.error, "");
  if (!bytes) return static_cast<std::int64_t>(result.counters.hits);
  return std::get<std::int64_t>(std::ranges::find(result.extras, "hit_bytes", &Extra::name)->value);
}

std::int64_t bound_of(const Trace& trace, const PointSpec& spec, bool bytes) {
  return gain_of(trace, spec, "pfoo-l", {{"goal", bytes ? "bytes" : "misses"}}, bytes);
}

// A trace whose sizes range from nothing to above c and change, and a cache for it.
struct BoundCase {
  explicit BoundCase(std::uint64_t seed)
      : random(~seed),
        objects(1 + random.below(random.below(2) == 0 ? 4 : 30)),
        factor(random.below(4) == 0 ? (std::uint64_t{1} << 22) + 1 : 1),
        trace(seed, {.size = objects,
                     .accesses = 500,
                     .runs = random.below(2) == 0,
                     .fields = {.sizes = true},
                     .size_factor = factor}),
        in_bytes(random.below(4) != 0),
        c(in_bytes ? (objects * 4096 - random.below(4000)) * factor : objects),
        warmup(random.below(2) * random.below(500)),
        spec{.size = fmt::format("{}{}", c, in_bytes ? "B" : ""), .warmup = std::to_string(warmup)} {}

  Random random;
  std::uint64_t objects;
  std::uint64_t factor;
  RandomTrace trace;
  bool in_bytes;
  std::uint64_t c;
  std::uint64_t warmup;
  PointSpec spec;
};

TEST(PfooL, MatchesItsModel) {
  for (std::uint64_t seed = 1; seed <= soak(100); ++seed) {
    const BoundCase given(seed);
    std::vector<model::Request> requests = given.trace.requests;
    for (model::Request& request : requests)
      request.size = given.in_bytes ? std::max<std::uint64_t>(1, request.size_bytes) : 1;
    for (const char* goal : {"misses", "bytes"}) {
      const auto naive = model::registry().at("pfoo-l")({.c = given.c,
                                                         .numbers = {{"warmup", given.warmup}},
                                                         .texts = {{"goal", goal}},
                                                         .trace = &requests});
      std::uint64_t hits = 0;
      std::uint64_t hit_bytes = 0;
      for (const model::Request& request : requests) {
        if (naive->access(request).outcome != model::Outcome::hit) continue;
        ++hits;
        hit_bytes += request.size_bytes;
      }
      EXPECT_EQ(gain_of(given.trace.view(), given.spec, "pfoo-l", {{"goal", goal}}, false), hits) << seed;
      EXPECT_EQ(gain_of(given.trace.view(), given.spec, "pfoo-l", {{"goal", goal}}, true), hit_bytes) << seed;
    }
  }
}

TEST(PfooL, NoPolicyBeatsIt) {
  for (std::uint64_t seed = 1; seed <= soak(40); ++seed) {
    const BoundCase given(seed);
    const bool bytes = seed % 2 == 0;
    const std::int64_t bound = bound_of(given.trace.view(), given.spec, bytes);
    for (const Policy& policy : policies()) {
      const bool has_unit = policy.units != (given.in_bytes ? Units::objects : Units::bytes);
      if (!has_unit || (policy.units == Units::objects && given.objects < 10)) continue;
      EXPECT_LE(gain_of(given.trace.view(), given.spec, policy.name, {}, bytes), bound)
          << policy.name << ", " << seed;
    }
  }
}

// The most that any cache can gain, by trying every choice of what to keep after every request.
std::uint64_t best_gain(const std::vector<model::Request>& requests, std::uint64_t c, std::size_t warmup,
                        bool bytes) {
  using Held = std::array<std::uint64_t, 3>;  // The size with which each key entered, or 0.
  std::map<Held, std::uint64_t> gains{{{}, 0}};
  for (std::size_t i = 0; i < requests.size(); ++i) {
    std::map<Held, std::uint64_t> next;
    for (const auto& [before, gain] : gains) {
      Held held = before;
      const bool hit = held[requests[i].key] != 0;
      if (!hit) held[requests[i].key] = requests[i].size_bytes;
      const std::uint64_t worth = bytes ? requests[i].size_bytes : 1;
      for (std::uint64_t keep = 0; keep < 8; ++keep) {
        const Held kept{held[0] * (keep & 1), held[1] * (keep >> 1 & 1), held[2] * (keep >> 2)};
        if (kept[0] + kept[1] + kept[2] <= c)
          next[kept] = std::max(next[kept], gain + (hit && i >= warmup ? worth : 0));
      }
    }
    gains = next;
  }
  return std::ranges::max_element(gains, {}, [](const auto& entry) { return entry.second; })->second;
}

TEST(PfooL, TheTrueOptimumDoesNotBeatItAndSometimesReachesIt) {
  int reached = 0;
  for (std::uint64_t seed = 1; seed <= soak(200); ++seed) {
    Random random(seed);
    std::vector<model::Request> requests(4 + random.below(10));
    for (model::Request& request : requests) {
      request.key = random.below(3);
      request.size_bytes = random.below(4) == 0 ? 1 + random.below(9) : 2 + request.key;
    }
    const std::uint64_t c = 1 + random.below(6);
    const std::size_t warmup = random.below(2) * random.below(requests.size());
    const bool bytes = seed % 2 == 0;
    const MemoryTrace trace(requests, {.sizes = true});
    const auto best = static_cast<std::int64_t>(best_gain(requests, c, warmup, bytes));
    const std::int64_t bound =
        bound_of(trace.view(), {.size = fmt::format("{}B", c), .warmup = std::to_string(warmup)}, bytes);
    EXPECT_LE(best, bound) << seed;
    reached += best == bound && best > 0 ? 1 : 0;
  }
  EXPECT_GT(reached, 20);
}

}  // namespace
}  // namespace arcsweep::testing
