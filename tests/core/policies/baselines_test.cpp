#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>

#include "core/point.hpp"
#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

// Several models search the whole cache on every miss.
void expect_baseline_matches(std::string_view policy, const Choices& choices = {}) {
  expect_matches_model(policy, choices, {.cases = 300, .largest_size = 120, .accesses = 2000});
}

TEST(Baselines, FbrMatchesItsModel) {
  expect_baseline_matches("fbr", {{"new_section", {"0", "0.1c", "c/2", "c"}},
                                  {"old_section", {"0", "c/2", "0.9c", "c"}},
                                  {"c_max", {"1", "2", "1000"}},
                                  {"a_max", {"2", "2.5", "1e300"}}});
}

TEST(Baselines, LruTwoMatchesItsModel) {
  expect_baseline_matches("lru-2", {{"correlated", {"0", "1", "0.6c", "c", "3c", "1000000000000"}},
                                    {"period_unit", {"pages"}},
                                    {"history_size", {"1", "c/2", "c", "1000000000000"}}});
}

TEST(Baselines, TwoQueuesMatchesItsModel) {
  expect_baseline_matches("2q", {{"kin", {"0", "0.9c", "c"}}, {"kout", {"0", "2c", "1000000000000"}}});
}

TEST(Baselines, LrfuMatchesItsModel) {
  expect_baseline_matches("lrfu", {{"lambda", {"0", "0.003", "0.05", "0.7", "1"}},
                                   {"correlated", {"0", "1", "2c", "1000000000000"}}});
}

TEST(Baselines, LirsMatchesItsModel) {
  expect_baseline_matches("lirs",
                          {{"hir", {"0", "0.3c", "0.9c", "c"}}, {"stack_size", {"c", "1.5c", "100c"}}});
}

TEST(Baselines, MqMatchesItsModel) {
  expect_baseline_matches("mq", {{"queues", {"1", "2", "64"}},
                                 {"history_size", {"0", "4c", "1000000000000"}},
                                 {"lifetime", {"1", "2c", "1000000000000"}}});
}

TEST(Baselines, S3FifoMatchesItsModel) {
  expect_baseline_matches("s3-fifo", {{"small", {"0", "c/2", "c"}},
                                      {"history_size", {"0", "1000000000000"}},
                                      {"promote_hits", {"1", "255"}},
                                      {"freq_max", {"1", "255"}},
                                      {"fill_main", {"true"}}});
}

TEST(Baselines, ClockMatchesItsModel) { expect_baseline_matches("clock"); }
TEST(Baselines, CarMatchesItsModel) { expect_baseline_matches("car"); }
TEST(Baselines, CartMatchesItsModel) { expect_baseline_matches("cart"); }
TEST(Baselines, SieveMatchesItsModel) { expect_baseline_matches("sieve"); }

Settings baseline_settings(const char* policy, const char* size, const Spellings& given = {}) {
  const TraceShape trace{.accesses = 1'000'000, .runs = 1'000'000, .footprint = 100'000};
  return resolve_point({.policy = &find_policy(policy), .size = size, .parameters = given}, trace).settings;
}

// The models are handed resolved values, so they cannot check these.
TEST(Baselines, DefaultsResolveAndEmptySectionsGetAPage) {
  struct Row {
    const char* policy;
    const char* size;
    const char* parameter;
    double value;
  };
  for (const Row& row : std::initializer_list<Row>{{"fbr", "1000", "new_section", 250},
                                                   {"fbr", "1000", "old_section", 375},
                                                   {"fbr", "2", "new_section", 1},
                                                   {"fbr", "1", "new_section", 0},
                                                   {"fbr", "1", "old_section", 1},
                                                   {"2q", "1", "kin", 1},
                                                   {"2q", "1", "kout", 1},
                                                   {"lirs", "99", "hir", 1},
                                                   {"lrfu", "1001", "correlated", 600},
                                                   {"lrfu", "5000", "correlated", 2000},
                                                   {"s3-fifo", "1005", "history_size", 905},
                                                   {"s3-fifo", "9", "small", 1},
                                                   {"s3-fifo", "9", "history_size", 8}}) {
    EXPECT_EQ(baseline_settings(row.policy, row.size).number(row.parameter), row.value)
        << row.policy << " " << row.parameter << " at " << row.size;
  }
}

TEST(Baselines, RefuseSettingsThatDoNotFit) {
  EXPECT_THROW(baseline_settings("fbr", "100", {{"new_section", "0.7c"}}), ParameterError);
  EXPECT_THROW(baseline_settings("lirs", "100", {{"stack_size", "99"}}), ParameterError);
}

}  // namespace
}  // namespace arcsweep::testing
