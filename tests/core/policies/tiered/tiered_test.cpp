#include <algorithm>
#include <cmath>
#include <numeric>

#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>

#include "core/parts/tiers.hpp"
#include "core/replay/batch.hpp"
#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

Choices with_tiers(Choices choices = {}) {
  choices["tiers"] = {"1", "1:1", "5:1", "1:2:4", "2:0.5:3:0.5:1"};
  return choices;
}

Choices with_arc_steps(Choices choices = {}) {
  choices.insert({{"p_init", {"c/2", "2c"}},
                  {"p_max", {"0", "c/3", "2c"}},
                  {"l1_max", {"1", "c", "2c"}},
                  {"delta", {"integer", "const", "log", "exp", "(t1+2*t2)/(b1+3*b2)+p/c"}}});
  return choices;
}

TEST(Tiered, LruEqualsItsModel) { expect_matches_model("lru", with_tiers()); }

TEST(Tiered, LfuEqualsItsModel) { expect_matches_model("lfu", with_tiers({{"history", {"true"}}})); }

TEST(Tiered, RandomEqualsItsModel) {
  expect_matches_model("random", with_tiers({{"seed", {"0", "9007199254740991"}}}));
}

TEST(Tiered, PriorityLruEqualsItsModel) {
  expect_matches_model("priority-lru", with_tiers(), {.cases = 100});
  expect_matches_model("priority-lru", with_tiers(), {.cases = 100, .priorities = 4});
}

TEST(Tiered, TieredArcEqualsItsModel) {
  expect_matches_model("tiered-arc", with_tiers(with_arc_steps()), {.priorities = 3});
}

TEST(Tiered, QmArcEqualsItsModel) {
  expect_matches_model("qm-arc", with_tiers(with_arc_steps({{"gamma", {"0", "0.5", "0.99", "1"}}})));
  expect_matches_model("qm-arc", with_tiers({{"gamma", {"0.75:0.5:0.25", "0:1:0.1"}}}), {.priorities = 4});
}

TEST(Tiered, MostTiersAndPrioritiesEqualTheModels) {
  std::string tiers = "1";
  for (std::size_t tier = 1; tier < most_tiers; ++tier) tiers += ":1";
  for (const char* policy : {"tiered-arc", "priority-lru", "lfu", "random"}) {
    expect_matches_model(
        policy, {},
        {.cases = 2, .smallest_size = most_tiers, .largest_size = 200, .fixed = {{"tiers", tiers}}});
  }
  std::string gamma = "0";
  for (int priority = 2; priority < 256; ++priority) gamma += ":0." + std::to_string(priority);
  expect_matches_model("qm-arc", {},
                       {.cases = 6, .smallest_size = 6, .priorities = 256, .fixed = {{"gamma", gamma}}});
}

TEST(Tiered, AnObjectMayChangeItsPriority) {
  for (std::uint64_t seed = 1; seed <= soak(10); ++seed) {
    Random random(seed);
    std::vector<model::Request> requests = random_requests(seed, {.size = 6 + seed % 30});
    for (model::Request& request : requests) request.priority = static_cast<unsigned>(random.below(2));
    const MemoryTrace trace(requests, {.priorities = true});
    for (const char* policy : {"qm-arc", "priority-lru"}) {
      const Point point = resolve_point({&find_policy(policy), std::to_string(6 + seed % 30)}, trace.shape());
      EXPECT_EQ(differences(replay_point(trace.view(), point), model_result(requests, trace.view(), point)),
                "")
          << describe(seed, point);
    }
  }
}

Result replay_tiered(const MemoryTrace& trace, std::string_view policy, std::uint64_t size,
                     const Spellings& parameters = {}) {
  return replay_point(trace.view(),
                      resolve_point({&find_policy(policy), std::to_string(size), parameters}, trace.shape()));
}

TEST(Tiered, QmArcWithOneTierAndGammaOneIsArc) {
  for (std::uint64_t seed = 1; seed <= soak(60); ++seed) {
    Random random(seed);
    const std::uint64_t size = seed <= 18 ? 1 + seed % 9 : 1 + random.below(1000);
    const RandomTrace trace(seed, {.size = size, .accesses = 500 + 15 * size});
    Spellings parameters = pick_spellings(with_arc_steps(), random);
    const Result arc = replay_tiered(trace.memory, "arc", size, parameters);
    parameters.insert({{"tiers", "1"}, {"gamma", "1"}});
    EXPECT_EQ(differences(replay_tiered(trace.memory, "qm-arc", size, parameters), arc), "") << seed;
  }
}

// The paper's synthetic workload: 10,000 objects, Zipf 0.8.
std::vector<model::Request> zipf_as_in_paper() {
  std::vector<double> cumulative;
  for (int rank = 1; rank <= 10'000; ++rank) cumulative.push_back(std::pow(rank, -0.8));
  std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());
  Random random(1);
  std::vector<model::Request> requests(200'000);
  for (model::Request& request : requests) {
    request.key =
        std::ranges::lower_bound(cumulative, random.fraction() * cumulative.back()) - cumulative.begin();
  }
  return requests;
}

template <class T>
T tiered_extra(const Result& result, std::string_view name) {
  return std::get<T>(
      result.extras.at(std::ranges::find(result.extras, name, &Extra::name) - result.extras.begin()).value);
}

TEST(Tiered, QmArcPaysLessPenaltyThanTieredArcOnZipf) {
  const MemoryTrace trace(zipf_as_in_paper());
  for (const std::uint64_t size : {50, 100, 500, 1000}) {
    const Result with = replay_tiered(trace, "qm-arc", size);
    const Result without = replay_tiered(trace, "tiered-arc", size);
    EXPECT_LT(tiered_extra<double>(with, "penalty"), tiered_extra<double>(without, "penalty")) << size;
    EXPECT_GT(tiered_extra<std::int64_t>(with, "priority0_hits"),
              tiered_extra<std::int64_t>(without, "priority0_hits"));
  }
}

TEST(Tiered, SizesFollowTheWeightsExactly) {
  const auto sizes = [](const char* tiers, std::uint64_t size) {
    const std::vector<Parameter> declared{tiers_parameter(tiers)};
    return tier_sizes(resolve_settings(declared, {}, {}), size);
  };
  using Sizes = std::vector<std::uint64_t>;
  EXPECT_EQ(sizes("1:5", 1001), (Sizes{166, 835}));
  EXPECT_EQ(sizes(" 1 : 1 : 1.0 ", 11), (Sizes{3, 3, 5}));
  EXPECT_EQ(sizes("0.29:0.71", 100), (Sizes{29, 71}));
  EXPECT_EQ(sizes("1e9:1e9", std::uint64_t{1} << 50), Sizes(2, std::uint64_t{1} << 49));
}

TEST(Tiered, BadSettingsAreRefusedWithTheirCause) {
  struct Refusal {
    const char* policy;
    const char* size;
    Spellings parameters;
    const char* message;
  };
  const std::vector<Refusal> refusals{
      {"qm-arc", "5", {}, "leaves tier 0 no objects at c = 5"},
      {"lru", "10", {{"tiers", "10:1:10"}}, "leaves tier 1 no objects"},
      {"lfu", "10", {{"tiers", "1:0"}}, "\"0\" is not a tier's weight"},
      {"random", "10", {{"tiers", "1:"}}, "is not a tier's weight"},
      {"random", "10", {{"tiers", "1,5"}}, "is not a tier's weight"},
      {"random", "10", {{"tiers", "1:0.0000001"}}, "is not a tier's weight"},
      {"priority-lru", "100", {{"tiers", std::string(most_tiers, ':')}}, "65 tiers are too many"},
      {"qm-arc", "10", {{"gamma", "1.5"}}, "is not a factor from 0 to 1"},
      {"qm-arc", "10", {{"gamma", "0.2"}}, "gamma: priority 2 has no factor"},
      {"tiered-arc", "10", {{"gamma", "0.2"}}, "gamma: unknown parameter"},
      {"tiered-arc", "300_000_000", {}, "Give at most 268435456"}};
  const TraceShape shape{.accesses = 1'000'000'000, .footprint = 1'000'000'000, .priorities = 3};
  for (const Refusal& refusal : refusals) {
    try {
      resolve_point({&find_policy(refusal.policy), refusal.size, refusal.parameters,
                     Spellings{{"penalty_factor", "0.5:0.2"}}},
                    shape);
      ADD_FAILURE() << "not refused: " << refusal.message;
    } catch (const ParameterError& error) {
      EXPECT_NE(std::string(error.what()).find(refusal.message), std::string::npos) << error.what();
    }
  }
}

TEST(Tiered, ACacheFarLargerThanTheFootprintTakesLittleMemory) {
  const RandomTrace trace(1, {});
  for (const char* policy : {"qm-arc", "priority-lru", "lfu", "random"}) {
    const Result result = replay_tiered(trace.memory, policy, std::uint64_t{1} << 50, {{"tiers", "1:5"}});
    EXPECT_EQ(result.counters.insertions, trace.shape().footprint) << policy << result.error;
  }
}

}  // namespace
}  // namespace arcsweep::testing
