#include <cmath>

#include <arcsweep/errors.hpp>
#include <gmock/gmock.h>

#include "core/policies/learned/elementary.hpp"
#include "core/replay/batch.hpp"
#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

// These models add up their lists at every step.
const PropertyOptions short_traces{.cases = 150, .largest_size = 130, .accesses = 2000};

void expect_rival_holds(std::string_view policy, const Choices& choices = {},
                        std::uint64_t whole_sections = 10) {
  expect_matches_model(policy, choices, short_traces);
  expect_equal_sizes_change_nothing(policy, choices, whole_sections);
}

TEST(Rivals, Slru) { expect_rival_holds("slru", {{"segments", {"1", "2", "5", "20"}}}, 20); }

TEST(Rivals, Gdsf) { expect_rival_holds("gdsf"); }

const Choices w_tinylfu_choices{{"window", {"c/2", "0.2c", "c"}},
                                {"protected_share", {"0", "0.5", "1"}},
                                {"sketch_counters", {"0.01", "1.5", "100"}},
                                {"sketch_period", {"1", "2.5", "1e9"}},
                                {"seed", {"7"}}};

TEST(Rivals, WTinyLfu) { expect_rival_holds("w-tinylfu", w_tinylfu_choices, 100); }

TEST(Rivals, WTinyLfuThatAdapts) {
  Choices choices = w_tinylfu_choices;
  choices.insert({{"climb_period", {"0.01", "1"}},
                  {"climb_step", {"0", "c/3", "c"}},
                  {"climb_decay", {"0", "0.7", "1"}},
                  {"climb_restart", {"0", "0.3", "1"}}});
  PropertyOptions options = short_traces;
  options.fixed = {{"adaptive", "true"}};
  expect_matches_model("w-tinylfu", choices, options);
  expect_equal_sizes_change_nothing("w-tinylfu", {{"adaptive", {"true", "true", "true"}}}, 100);
}

TEST(Rivals, Hyperbolic) {
  expect_rival_holds(
      "hyperbolic",
      {{"samples", {"1", "5", "70"}}, {"leeway", {"0", "1"}}, {"by_size", {"true"}}, {"seed", {"7"}}});
}

TEST(Rivals, LhdBeforeItLearns) {
  expect_matches_model("lhd",
                       {{"early_samples", {"1", "70"}}, {"age_shift", {"0"}}, {"first_density", {"17"}}},
                       {.cases = 20, .largest_size = 130});
}

TEST(Rivals, LhdAsItLearns) {
  const Choices choices{{"samples", {"1", "5"}},
                        {"early_samples", {"2"}},
                        {"suspects", {"0", "1", "3"}},
                        {"explorers", {"0", "c/2", "c"}},
                        {"interval", {"3", "11", "200"}},
                        {"decay", {"0", "0.5", "1"}},
                        {"age_classes", {"1", "3", "32"}},
                        {"max_age", {"2", "64", "301"}},
                        {"age_shift", {"0", "2", "4", "32"}},
                        {"seed", {"7"}}};
  PropertyOptions options = short_traces;
  options.fixed = {{"interval", "25"}, {"max_age", "100"}, {"age_classes", "8"}};
  expect_matches_model("lhd", choices, options);
  expect_equal_sizes_change_nothing(
      "lhd", {{"interval", {"1000"}}, {"age_shift", {"0", "2"}}, {"age_classes", {"2", "3"}}}, 100);
}

TEST(Rivals, Lecar) {
  expect_rival_holds("lecar", {{"learning_rate", {"0", "3", "100"}},
                               {"discount", {"1e-300", "0.5", "1"}},
                               {"lru_weight", {"0", "0.9", "1"}},
                               {"history_size", {"0.1c", "3c"}},
                               {"seed", {"7"}}});
}

TEST(Rivals, Cacheus) {
  expect_rival_holds("cacheus",
                     {{"sr_init", {"c/2", "c"}},
                      {"learning_rate", {"0.0001", "0.3", "1"}},
                      {"lru_weight", {"0", "1"}},
                      {"history_size", {"0.1c", "3c"}},
                      {"seed", {"7"}}},
                     100);
}

TEST(Rivals, ClockPro) {
  expect_rival_holds("clock-pro",
                     {{"cold_min", {"0.1c", "c/2"}},
                      {"cold_max", {"c/2", "c"}},
                      {"history_size", {"0.1c", "3c"}},
                      {"variant", {"program"}}},
                     100);
}

TEST(Rivals, ClockProRefusesAnEmptyBand) {
  const PointSpec spec{&find_policy("clock-pro"), "100", {{"cold_min", "c/2"}, {"cold_max", "c/4"}}};
  EXPECT_THAT([&] { resolve_point(spec, {.accesses = 900, .runs = 900, .footprint = 500}); },
              ::testing::ThrowsMessage<ParameterError>(::testing::HasSubstr("above cold_max")));
}

TEST(Rivals, OnlyTheSeedChangesARandomResult) {
  const RandomTrace runs(1, {.size = 50});
  const MemoryTrace renumbered(runs.requests, {}, Storage::compact);
  for (const char* policy : {"w-tinylfu", "hyperbolic", "lhd", "lecar", "cacheus"}) {
    const auto hits = [&](const Trace& trace, int seed) {
      const PointSpec spec{&find_policy(policy), "50", {{"seed", std::to_string(seed)}}};
      return replay_point(trace, resolve_point(spec, trace.shape)).counters.hits;
    };
    bool seed_matters = false;
    for (int seed = 1; seed <= 4; ++seed) {
      EXPECT_EQ(hits(runs.view(), seed), hits(renumbered.view(), seed)) << policy;
      seed_matters = seed_matters || hits(runs.view(), seed) != hits(runs.view(), 0);
    }
    EXPECT_TRUE(seed_matters) << policy;
  }
}

TEST(Rivals, PortableFunctionsAgreeWithTheLibrary) {
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    const double x = -std::ldexp(690 * random.fraction(), -static_cast<int>(random.below(30)));
    EXPECT_NEAR(portable_exp(x) / std::exp(x), 1, 1e-15) << x;
    EXPECT_NEAR(portable_log(std::exp(x)), std::log(std::exp(x)), 1e-15 * (1 - x)) << x;
  }
  EXPECT_EQ(portable_exp(0), 1);
  EXPECT_EQ(portable_exp(-1e300), 0);
  EXPECT_EQ(portable_log(1), 0);
}

}  // namespace
}  // namespace arcsweep::testing
