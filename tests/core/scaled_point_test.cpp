#include "core/scaled_point.hpp"

#include <arcsweep/errors.hpp>
#include <gmock/gmock.h>

namespace arcsweep {
namespace {

// A hundredth of the keys drew a fiftieth of the accesses.
const TraceShape drawn_shape{.accesses = 20'000, .writes = 2000, .runs = 20'000, .footprint = 3000};
const Sampling hundredth{.share = 0.01, .accesses = 1'000'000, .writes = 100'000, .footprint = 300'000};

Point stated_on_whole(const char* policy, PointSpec spec) {
  spec.policy = &find_policy(policy);
  return resolve_point(spec, whole_shape(drawn_shape, hundredth));
}

Point scaled_down(const char* policy, const PointSpec& spec) {
  return scale_point(stated_on_whole(policy, spec), drawn_shape, hundredth);
}

TEST(ScaledPoint, ScalesTheSizeAndAmountsButNotPlainNumbers) {
  const Point point =
      scaled_down("marc", {.size = "10%",
                           .parameters = {{"p_init", "c/3"}, {"p_max", "12000"}, {"l1_max", "7"}},
                           .warmup = "10%"});
  EXPECT_EQ(point.size, 300);
  EXPECT_EQ(point.settings.number("p_init"), 100);
  EXPECT_EQ(point.settings.number("p_max"), 120);
  EXPECT_EQ(point.settings.number("l1_max"), 1);
  EXPECT_EQ(point.settings.number("unstable_drop"), 0.7);
  EXPECT_EQ(point.warmup, 2000);
}

TEST(ScaledPoint, KeepsTheTracesDurationAndWhatEachBlockTakes) {
  const Point point =
      scaled_down("zfs-arc", {.size = "10000", .parameters = {{"write_max", "1MB"}}, .rate = 500});
  EXPECT_EQ(point.rate, 10);
  EXPECT_EQ(point.settings.number("write_max"), 10'000);
  EXPECT_EQ(point.settings.number("header_bytes"), 96);
  EXPECT_NO_THROW(scaled_down("zfs-arc", {.size = "10000", .parameters = {{"resize", "30%:c/2"}}}));
  EXPECT_THROW(scaled_down("zfs-arc", {.size = "10000", .parameters = {{"resize", "300:c/2"}}}),
               ParameterError);
}

TEST(ScaledPoint, RefusesATinyCacheWithTheShareThatWouldDo) {
  EXPECT_EQ(scaled_down("lru", {.size = "5000"}).size, 50);
  const auto refusal = [](const char* size) { return [size] { scaled_down("lru", {.size = size}); }; };
  EXPECT_THAT(refusal("2000"),
              ::testing::ThrowsMessage<ParameterError>(::testing::HasSubstr(R"(sampling = "5%")")));
  EXPECT_THAT(refusal("60"),
              ::testing::ThrowsMessage<ParameterError>(::testing::HasSubstr("without sampling")));
}

TEST(ScaledPoint, EstimatesMissesAgainstTheExpectedAccessesNotTheDrawn) {
  const Result counted{.counters = {.accesses = 20'000,
                                    .writes = 2000,
                                    .hits = 16'000,
                                    .write_hits = 1500,
                                    .insertions = 3900,
                                    .bypasses = 100},
                       .extras = {{"l2_hits", std::int64_t{30}}, {"transitions", std::int64_t{5}}}};
  const Result estimate =
      estimate_result(counted, stated_on_whole("lru", {.size = "10%"}), drawn_shape, hundredth);
  EXPECT_EQ(estimate.counters, (Counters{.accesses = 1'000'000,
                                         .writes = 100'000,
                                         .hits = 600'000,
                                         .write_hits = 50'000,
                                         .insertions = 390'000,
                                         .bypasses = 10'000}));
  EXPECT_EQ(estimate.extras, (std::vector<Extra>{{"l2_hits", std::int64_t{3000}},
                                                 {"sampled_accesses", std::int64_t{20'000}}}));
}

TEST(ScaledPoint, NeverEstimatesMoreMissesThanAccesses) {
  const Result counted{.counters = {.accesses = 20'000, .writes = 2000, .insertions = 20'000}};
  const Counters estimate =
      estimate_result(counted, stated_on_whole("lru", {.size = "10%"}), drawn_shape, hundredth).counters;
  EXPECT_EQ(estimate.hits, 0);
  EXPECT_EQ(estimate.insertions, 1'000'000);
}

TEST(ScaledPoint, WarnsOfThePoliciesThatSampleBadly) {
  EXPECT_THAT(sampling_warning(scaled_down("lfu", {.size = "10%"})), ::testing::HasSubstr("too good"));
  EXPECT_EQ(sampling_warning(scaled_down("lru", {.size = "10%"})), "");
}

}  // namespace
}  // namespace arcsweep
