#include <algorithm>
#include <set>

#include <gtest/gtest.h>

#include "core/base/quantity.hpp"
#include "sweep/grid/grid.hpp"
#include "sweep/view/interval.hpp"

namespace arcsweep {
namespace {

Draws draws_of(const std::string& block) {
  const std::string rest =
      "sizes = 1000\n[[trace]]\ngenerate = 'zipf'\nobjects = 9\naccesses = 9\n[[policy]]\n";
  return parse_grid(rest + block).policies.front().draws.value();
}

const std::string two_ranges =
    "name = 'arc'\np_init = { from = 0, to = 'c' }\np_max = { from = 'c', to = '2c' }\n";

TEST(Draws, StartWithTheDefaultsAndKeepFixedValues) {
  const Draws draws = draws_of(two_ranges + "delta = 'log'\ndraws = 5");
  ASSERT_EQ(draws.size(), 5);
  EXPECT_EQ(draws[0], (Spellings{{"delta", "log"}}));
  EXPECT_EQ(draws[4].size(), 3);
}

TEST(Draws, MoreKeepTheEarlierInAnyOrderOfKeysButNotWithAnotherSeed) {
  const Draws few = draws_of(two_ranges + "draws = 20");
  const Draws more = draws_of(
      "name = 'arc'\ndraws = 50\np_max = { from = 'c', to = '2c' }\np_init = { from = 0, to = 'c' }");
  for (std::uint64_t i = 0; i < few.size(); ++i) EXPECT_EQ(few[i], more[i]);
  EXPECT_NE(few[1], draws_of(two_ranges + "draws = 20\ndraw_seed = 2")[1]);
}

// As many random points would leave about 23 of the 64 squares empty.
TEST(Draws, CoverTheRangesEvenly) {
  const Draws draws = draws_of(two_ranges + "draws = 64");
  std::set<std::pair<int, int>> squares;
  for (std::uint64_t i = 1; i < draws.size(); ++i) {
    const auto eighths = [&](const char* name) {
      return static_cast<int>(parse_share(draws[i].at(name))->of(8));
    };
    squares.emplace(eighths("p_init"), eighths("p_max"));
  }
  EXPECT_EQ(squares.size(), 63);
}

TEST(Draws, PassOverWhatThePolicyRefuses) {
  const Draws draws = draws_of(
      "name = 'fbr'\ndraws = 40\nnew_section = { from = 0, to = 'c' }\nold_section = { from = 0, to = 'c' }");
  ASSERT_EQ(draws.size(), 40);
  EXPECT_NEAR(draws.passed_over(), 39, 8);
  for (std::uint64_t i = 1; i < draws.size(); ++i) {
    const auto pages = [&](const char* name) {
      return static_cast<int>(parse_share(draws[i].at(name))->of(100));
    };
    EXPECT_LE(pages("new_section") + pages("old_section"), 100);
  }
}

TEST(Draws, GiveEachOfFewCombinationsOnceWithBothEnds) {
  const Draws draws =
      draws_of("name = 's3-fifo'\ndraws = 99\npromote_hits = { from = 1, to = 3 }\nsmall = ['1%', '5%']");
  std::set<Spellings> distinct;
  for (std::uint64_t i = 0; i < draws.size(); ++i) distinct.insert(draws[i]);
  EXPECT_EQ(draws.size(), 1 + 6);
  EXPECT_EQ(distinct.size(), draws.size());
  EXPECT_TRUE(distinct.contains({{"promote_hits", "3"}, {"small", "1%"}}));
}

// Tables give t = 2.776 for four degrees of freedom.
TEST(MeanInterval, IsStudents) {
  const auto [mean, margin] = mean_interval(std::vector<double>{1, 2, 3, 4, 5});
  EXPECT_EQ(mean, 3);
  EXPECT_NEAR(margin, 2.776 * 0.70711, 1e-3);
}

}  // namespace
}  // namespace arcsweep
