#include "core/point.hpp"

#include <arcsweep/errors.hpp>
#include <arcsweep/random.hpp>
#include <gmock/gmock.h>

#include "core/base/quantity.hpp"

namespace arcsweep {
namespace {

constexpr TraceShape block_shape{.accesses = 1000, .footprint = 300, .page_bytes = 512};
constexpr TraceShape object_shape{
    .accesses = 1000, .footprint = 300, .footprint_bytes = 90'000, .has_sizes = true};

TEST(Quantity, AShareIsTheDoubleNearestItsExactValue) {
  EXPECT_EQ(parse_share("0.29c")->of(100), 29);
  EXPECT_EQ(parse_share("29%")->of(100), 29);
  EXPECT_EQ(parse_share(" 2 C / 3")->of(1000), 2000.0 / 3);
  // Below 2^53 one division of exact doubles is the nearest too.
  Random random(1);
  for (int i = 0; i < 10'000; ++i) {
    const Ratio ratio{random.below(1 << 20), 1 + random.below(1ULL << 40)};
    const std::uint64_t whole = random.below(1ULL << 32);
    ASSERT_EQ(ratio.of(whole),
              static_cast<double>(ratio.numerator * whole) / static_cast<double>(ratio.denominator));
  }
  for (const char* text : {"0.5", "c/0", "-c", "cc", "c/1.5", "1.2.3c", "%", ".c", "1e3c"})
    EXPECT_FALSE(parse_share(text)) << text;
}

TEST(Quantity, BytesAndDurationsHaveUnits) {
  EXPECT_EQ(parse_bytes("1.5 kib"), 1536);
  EXPECT_EQ(parse_bytes("2GB"), 2'000'000'000);
  EXPECT_EQ(parse_duration_ns("0.062s"), 62'000'000);
  for (const char* text : {"4K", "0.5", "-1", "MiB", "99999999PiB"})
    EXPECT_THROW(parse_bytes(text), InputError) << text;
  for (const char* text : {"62", "1m", "-1s"}) EXPECT_THROW(parse_duration_ns(text), InputError) << text;
}

TEST(Point, SizesAndWarmUpResolveAgainstTheTrace) {
  const auto size = [](const char* policy, const char* text, const TraceShape& shape) {
    return resolve_point({&find_policy(policy), text}, shape).size;
  };
  EXPECT_EQ(size("lru", "1_000", block_shape), 1000);
  EXPECT_EQ(size("LRU", "1MiB", block_shape), 2048);
  EXPECT_EQ(size("lru", "2.5%", block_shape), 7);
  EXPECT_EQ(size("lru", "10%", object_shape), 30);
  EXPECT_EQ(size("zfs-arc", "10%", object_shape), 9000);
  EXPECT_EQ(resolve_point({.policy = &find_policy("lru"), .size = "1", .warmup = "29%"}, block_shape).warmup,
            290);
}

TEST(Point, RefusalsNameTheParameterAndTheRemedy) {
  struct Refusal {
    PointSpec spec;
    std::string parameter;
    std::string words;
    TraceShape shape = block_shape;
  };
  const Policy* arc = &find_policy("arc");
  const std::vector<Refusal> refusals{
      {{arc, "0"}, "sizes", "0 pages"},
      {{arc, "0.1%"}, "sizes", "0 pages"},
      {{arc, "0.5"}, "sizes", "\"5%\""},
      {{&find_policy("car"), "1MiB"}, "sizes", "counts objects", object_shape},
      {{&find_policy("zfs-arc"), "100"}, "sizes", "counts bytes", object_shape},
      {{arc, "10", {{"p_init", "0.5"}}}, "p_init", "\"0.1c\""},
      {{arc, "10", {{"p_max", "21"}}}, "p_max", "from 0 to 2c"},
      {{arc, "10", {{"pmax", "1"}}}, "pmax", "mean \"p_max\""},
      {{&find_policy("larc"), "10", {{"filter_max", "c"}}}, "filter_max", "< c"},
      {{&find_policy("marc"), "10", {{"filter_rule", "tabel"}}}, "filter_rule", "mean \"table\""},
      {{.policy = arc, .size = "10", .warmup = "1000"}, "warmup", "shorter"},
      {{.policy = arc, .size = "10", .cost = Spellings{{"priority_shares", "10%:20%"}}},
       "penalty_factor",
       "priority 2"}};
  for (const Refusal& refusal : refusals) {
    try {
      resolve_point(refusal.spec, refusal.shape);
      ADD_FAILURE() << "accepted: " << refusal.words;
    } catch (const ParameterError& error) {
      EXPECT_EQ(error.parameter(), refusal.parameter);
      EXPECT_THAT(error.what(), ::testing::HasSubstr(refusal.words));
    }
  }
}

TEST(Point, IdentityIgnoresSpellingAndNothingElse) {
  const auto of = [](const PointSpec& spec) { return identity(resolve_point(spec, block_shape)); };
  const Policy* arc = &find_policy("arc");
  const std::string plain = of({arc, "30"});
  EXPECT_EQ(plain, of({.policy = arc,
                       .size = "10%",
                       .parameters = {{"p_max", "30"}, {"delta", "ORIGIN"}},
                       .rate = 5,
                       .timeline = 3}));
  EXPECT_NE(plain, of({arc, "30", {{"p_init", "1"}}}));
  EXPECT_NE(plain, of({.policy = arc, .size = "30", .warmup = "1"}));
  EXPECT_NE(plain, of({.policy = arc, .size = "30", .cost = Spellings{}}));
  EXPECT_NE(of({&find_policy("zfs-arc"), "30"}),
            of({.policy = &find_policy("zfs-arc"), .size = "30", .rate = 5}));
}

TEST(Registry, OffersBothMeaningsOfMArc) {
  EXPECT_THAT([] { find_policy("M-ARC"); },
              ::testing::ThrowsMessage<InputError>(::testing::AllOf(::testing::HasSubstr("\"marc\""),
                                                                    ::testing::HasSubstr("\"tiered-arc\""))));
}

}  // namespace
}  // namespace arcsweep
