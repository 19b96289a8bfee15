// What holds for every policy, and that the property harness finds what it is meant to find.
#include <algorithm>
#include <set>

#include <gmock/gmock.h>

#include "core/replay/batch.hpp"
#include "core/replay/cost_model.hpp"
#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

using ::testing::HasSubstr;

TEST(EveryPolicy, HasAModel) {
  for (const Policy& policy : policies())
    EXPECT_TRUE(model::registry().contains(std::string(policy.name))) << policy.name;
}

TEST(EveryPolicy, CanShareTheStoresColumns) {
  std::set<std::string> counters{"accesses",        "reads",           "writes",     "hits",
                                 "read_hits",       "write_hits",      "insertions", "bypasses",
                                 "clean_evictions", "dirty_evictions", "hit_ratio",  "cache_writes",
                                 "byte_hit_ratio"};
  const RandomTrace sized(1, {.fields = {.sizes = true}});
  const Point priced =
      resolve_point({.policy = &find_policy("fifo"), .size = "8", .cost = Spellings{}}, sized.shape());
  for (const Extra& extra : replay_point(sized.view(), priced).extras) counters.insert(extra.name);
  ASSERT_TRUE(counters.contains("penalty"));

  std::vector<Parameter> parameters(cost_parameters().begin(), cost_parameters().end());
  for (const Policy& policy : policies()) {
    parameters.insert(parameters.end(), policy.parameters.begin(), policy.parameters.end());
    for (const CounterInfo& counter : policy.counters) counters.emplace(counter.name);
  }
  for (const Parameter& parameter : parameters) {
    EXPECT_EQ(parameter.kind, find_parameter(parameters, parameter.name).kind) << parameter.name;
    EXPECT_FALSE(counters.contains(std::string(parameter.name))) << parameter.name;
  }
}

// A policy's own model, with its steps tampered with.
class Tampered : public model::Model {
 public:
  using Fault = std::function<void(model::Step&)>;

  Tampered(std::unique_ptr<model::Model> honest, Fault fault)
      : honest_(std::move(honest)), fault_(std::move(fault)) {}

  model::Step access(const model::Request& request) override {
    model::Step step = honest_->access(request);
    fault_(step);
    return step;
  }

 private:
  std::unique_ptr<model::Model> honest_;
  Fault fault_;
};

std::string mismatch_with(const std::string& policy, const Tampered::Fault& fault) {
  return first_mismatch(policy, {}, {.model = [&](const model::Config& config) {
                          return std::make_unique<Tampered>(model::registry().at(policy)(config), fault);
                        }});
}

TEST(Harness, FailsForAnotherPolicysModelAndSaysWhere) {
  EXPECT_THAT(first_mismatch("fifo", {}, {.model = model::registry().at("min")}),
              ::testing::AllOf(HasSubstr("seed "), HasSubstr("size="), HasSubstr(", expected ")));
}

TEST(Harness, FailsForTamperedSteps) {
  EXPECT_THAT(mismatch_with("fifo", [](model::Step& step) { step.evicted.clear(); }),
              HasSubstr("more than c"));
  EXPECT_THAT(mismatch_with("fifo", [](model::Step& step) { step.outcome = model::Outcome::hit; }),
              HasSubstr("lacks"));
  EXPECT_THAT(mismatch_with("fifo", [](model::Step& step) { step.tier = 1; }), HasSubstr("tier0_hits"));
  EXPECT_THAT(mismatch_with("marc", [](model::Step&) {}), HasSubstr("does not count"));
}

TEST(Harness, FailsIfSettingsNeverRun) {
  EXPECT_THAT(first_mismatch("frc", {}, {.cases = 4, .fixed = {{"p", "2c"}}}), HasSubstr("only 0 of"));
  EXPECT_THAT(first_mismatch("frc", {{"p", {"2c"}}}, {.cases = 4}), HasSubstr("p = 2c never ran"));
}

TEST(Harness, ComparesTimelines) {
  const Result result{.timeline = {{.end = 9, .accesses = 9, .hits = 4, .p = 1.5, .state = 0}}};
  EXPECT_EQ(differences(result, result), "");
  EXPECT_THAT(differences({.timeline = {{9, 9, 5, 1.5, 0}}}, result), HasSubstr("hits is 5, expected 4"));
  EXPECT_THAT(differences({.timeline = {{9, 9, 4, 2.0, 0}}}, result), HasSubstr("p is 2"));
  EXPECT_THAT(differences({.timeline = {{9, 9, 4, 1.5, 2}}}, result), HasSubstr("state is 2"));
}

TEST(Harness, TracesHaveLongRunsAndTakeMarcThroughEveryChangeOfState) {
  std::set<std::pair<int, int>> changes;
  std::uint64_t longest_return = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    const RandomTrace trace(seed, {.size = 30});
    const Point point =
        resolve_point({.policy = &find_policy("marc"), .size = "30", .timeline = 200}, trace.shape());
    const std::vector<Sample> samples = model_result(trace.requests, trace.view(), point).timeline;
    for (std::size_t i = 1; i < samples.size(); ++i) changes.emplace(samples[i - 1].state, samples[i].state);
    const Trace view = trace.view();
    for (std::size_t run = 0; run < view.runs(); ++run) {
      if (view.previous[run] != no_position) longest_return = std::max(longest_return, view.lengths[run]);
    }
  }
  EXPECT_EQ(changes, (decltype(changes){{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {2, 0}, {2, 2}}));
  EXPECT_GT(longest_return, 256);
}

}  // namespace
}  // namespace arcsweep::testing
