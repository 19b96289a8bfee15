#include "core/policies/arc/filtered/filter_target.hpp"

#include <cmath>

#include <gtest/gtest.h>

#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

// The filter's arithmetic as its definition has it, one access at a time.
struct LiteralTarget {
  void hit() { t = std::max(least, t - c / (c - t)); }
  void miss() { t = std::min(most, t + c / t); }
  void bypass() {
    miss();
    if (static_cast<double>(++length) > t) --length;
  }

  double c;
  double least;
  double most;
  double t = least;
  std::int64_t length = 0;
};

TEST(BoundedFilterTarget, HoldsTheTrueTargetAndGivesTheTrueLengths) {
  std::uint64_t inexact = 0;
  for (std::uint64_t seed = 0; seed < soak(24); ++seed) {
    Random random(seed);
    const double c =
        std::floor(4096 * std::pow(1.5, static_cast<double>(seed % 12))) + (seed % 2 == 0 ? 0 : 1);
    const double margin = seed % 3 == 0 ? 2 * std::sqrt(c) + 1 : c / 10;
    LiteralTarget literal{c, margin, c - margin};
    const FilterTarget start(c, margin, c - margin);
    ASSERT_TRUE(BoundedFilterTarget::suits(start));
    BoundedFilterTarget bounded(start);
    std::int64_t length = 0;
    double hit_share = 0;
    for (int step = 0; step < 20'000; ++step) {
      if (step % 1000 == 0) hit_share = random.fraction() * 1.2 - 0.1;
      const auto n = static_cast<std::int64_t>(1 + random.below(64));
      if (random.fraction() < hit_share) {
        bounded.hit(n);
        for (std::int64_t i = 0; i < n; ++i) literal.hit();
      } else if (random.below(4) == 0 && length >= n) {
        bounded.miss(n);
        for (std::int64_t i = 0; i < n; ++i) literal.miss();
        literal.length = length -= n;
      } else {
        length = bounded.bypass(n, length);
        for (std::int64_t i = 0; i < n; ++i) literal.bypass();
      }
      ASSERT_EQ(length, literal.length) << "seed " << seed << ", step " << step;
      if (random.below(16) != 0) continue;
      const auto [low, high] = bounded.bounds();
      ASSERT_TRUE(low <= literal.t && literal.t <= high && high - low < 1e-3)
          << "seed " << seed << ", step " << step;
      inexact += low < high ? 1 : 0;
    }
  }
  EXPECT_GT(inexact, 10'000);
}

TEST(BoundedFilterTarget, WorksTheTargetOutWhereItsBoundsStraddleTheLength) {
  constexpr double c = 100'000;
  constexpr std::int64_t length = 50'000;
  std::vector<std::int64_t> lengths;
  // From here, 1,001 misses end within rounding of length + 1, on one side or the other.
  double start = length + 1;
  for (int i = 0; i < 1001; ++i) start = (start + std::sqrt(start * start - 4 * c)) / 2;
  for (int nudge = -200; nudge <= 200; nudge += 10) {
    LiteralTarget literal{c, c / 10, c * 0.9, start + nudge * 1e-11, length};
    BoundedFilterTarget bounded(FilterTarget(c, literal.least, literal.most));
    bounded.set(literal.t);
    bounded.miss(1000);
    for (int i = 0; i < 1000; ++i) literal.miss();
    literal.bypass();
    lengths.push_back(bounded.bypass(1, length));
    EXPECT_EQ(lengths.back(), literal.length) << nudge;
  }
  EXPECT_NE(lengths.front(), lengths.back());
}

}  // namespace
}  // namespace arcsweep::testing
