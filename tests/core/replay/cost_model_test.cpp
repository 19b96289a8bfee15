#include "core/replay/cost_model.hpp"

#include <array>
#include <cmath>

#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>

#include "core/replay/batch.hpp"
#include "tests/models/cost.hpp"
#include "tests/support/random_trace.hpp"

namespace arcsweep::testing {
namespace {

using Prices = std::map<std::string, double>;

// One [cost] table, as a grid spells it and as the model takes it.
struct CostTable {
  Spellings spelled;
  model::Cost cost;
};

std::vector<CostTable> cost_tables() {
  return {
      {},
      {{{"priority_shares", "10%:30%"},
        {"penalty_factor", "0.5:0"},
        {"cost_seed", "7"},
        {"tier_latency", "1us:2ms:30ms"},
        {"tier_bandwidth", "1GB/s:1MiB/s"},
        {"miss_min", "0"},
        {"miss_max", "80ms"},
        {"soft_limit", "5ms"},
        {"hard_limit", "34ms"},
        {"soft_penalty", "1.5"},
        {"hard_penalty", "1000"}},
       {{10, 30}, 7, {1e-6, 2e-3, 30e-3}, {1e9, 1048576}, 0, 0.08, 0.005, 0.034, 1.5, 1000, {1, 0.5, 0}}},
      // A latency that equals a limit is over it.
      {{{"miss_min", "20ms"}, {"miss_max", "20ms"}, {"priority_shares", "0%"}},
       {.percent_by_priority = {0}, .miss_min = 0.02, .miss_max = 0.02}},
      {{{"miss_min", "150ms"}, {"miss_max", "150ms"}, {"priority_shares", "100%"}},
       {.percent_by_priority = {100}, .miss_min = 0.15, .miss_max = 0.15}},
  };
}

Prices prices_by_model(const RandomTrace& trace, const Point& point, const model::Cost& cost) {
  const auto cache = model::registry().at(std::string(point.policy->name))(
      {.c = point.size, .texts = {{"tiers", point.settings.text("tiers")}, {"history", "false"}}});
  Prices prices;
  std::uint64_t position = 0;
  for (model::Request request : trace.requests) {
    if (trace.shape().priorities == 0) request.priority = cost.priority(request.key);
    const double seconds = cost.latency(request, cache->access(request));
    if (position++ < point.warmup) continue;
    const std::string priority = "priority" + std::to_string(request.priority);
    prices[priority + "_accesses"] += 1;
    prices[priority + "_penalty"] += cost.penalty(request.priority, seconds);
    prices["penalty"] += cost.penalty(request.priority, seconds);
    prices["mean_latency"] += seconds / static_cast<double>(trace.requests.size() - point.warmup);
  }
  return prices;
}

void expect_priced_as_by_model(const RandomTrace& trace, const PointSpec& spec, const model::Cost& cost) {
  const Point point = resolve_point(spec, trace.shape());
  Prices reported;
  for (const Extra& extra : replay_point(trace.view(), point).extras) {
    reported[extra.name] = std::visit([](auto value) { return static_cast<double>(value); }, extra.value);
  }
  for (const auto& [name, expected] : prices_by_model(trace, point, cost)) {
    // The sums are grouped differently.
    EXPECT_NEAR(reported.at(name), expected, expected * 1e-12) << name << " of " << identity(point);
  }
}

TEST(CostModel, PricesAsItsModel) {
  const std::map<std::string, std::string> tiers_by_policy{{"lfu", "1"}, {"priority-lru", "1:2:2:3"}};
  std::uint64_t seed = 0;
  for (const CostTable& table : cost_tables()) {
    for (const TraceFields fields : {TraceFields{}, {.sizes = true}, {.sizes = true, .priorities = true}}) {
      const auto priorities = static_cast<unsigned>(table.cost.factor_by_priority.size());
      const RandomTrace trace(++seed, {.size = 24, .fields = fields, .priorities = priorities});
      for (const auto& [policy, tiers] : tiers_by_policy) {
        expect_priced_as_by_model(trace,
                                  {.policy = &find_policy(policy),
                                   .size = "24",
                                   .parameters = {{"tiers", tiers}},
                                   .cost = table.spelled,
                                   .warmup = seed % 2 == 0 ? "0" : "333"},
                                  table.cost);
      }
    }
  }
}

// Consecutive keys, and keys that differ only in high bits, are what a weak hash would betray.
TEST(CostModel, HashIsUniformAndMissTimeIndependentOfPriority) {
  constexpr Page objects = 50'000;
  for (const unsigned shift : {0, 40}) {
    std::vector<std::uint64_t> keys;
    for (Page page = 0; page < objects; ++page) keys.push_back(std::uint64_t{page} << shift);
    const Trace trace{.shape = {.footprint = objects},
                      .keys = TraceColumn(std::span<const std::uint64_t>(keys))};
    const CostModel cost(resolve_cost({}, {.trace = trace.shape}), trace);
    std::array<std::array<double, 3>, 2> shares{};
    for (Page page = 0; page < objects; ++page) {
      shares.at(cost.assigned_priorities()[page]).at(cost.lateness(cost.miss_seconds(page))) += 1.0 / objects;
    }
    for (const unsigned priority : {0, 1}) {
      for (const unsigned lateness : {0, 1, 2}) {
        const double expected = std::array{0.2, 0.8}[priority] * std::array{10, 130, 50}[lateness] / 190;
        EXPECT_NEAR(shares[priority][lateness], expected, 4 * std::sqrt(expected / objects));
      }
    }
  }
}

TEST(CostModel, RefusesBadSettingsByName) {
  const std::vector<std::pair<Spellings, std::string>> cases{
      {{{"priority_shares", "0.2"}}, "priority_shares"},
      {{{"priority_shares", "60%:50%"}}, "priority_shares"},
      {{{"priority_shares", "10%:30%"}}, "penalty_factor"},
      {{{"penalty_factor", "1.1"}}, "penalty_factor"},
      {{{"tier_latency", "100ns:"}}, "tier_latency"},
      {{{"tier_bandwidth", "0GB/s"}}, "tier_bandwidth"},
      {{{"miss_min", "1s"}}, "miss_min"},
      {{{"hard_limit", "1ms"}}, "soft_limit"},
      {{{"soft_penalty", "-1"}}, "soft_penalty"}};
  for (const auto& [spelled, parameter] : cases) {
    try {
      resolve_cost(spelled, {});
      ADD_FAILURE() << "accepted " << spelled.begin()->second;
    } catch (const ParameterError& error) {
      EXPECT_EQ(error.parameter(), parameter);
    }
  }
}

}  // namespace
}  // namespace arcsweep::testing
