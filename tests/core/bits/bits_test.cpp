#include <set>

#include <arcsweep/random.hpp>
#include <gtest/gtest.h>

#include "core/bits/position_tree.hpp"
#include "core/bits/recency_list.hpp"

namespace arcsweep {
namespace {

TEST(PositionSet, WindowsStartAnywhereAndCrossWords) {
  for (Position first = 0; first < 130; ++first) {
    for (const std::int64_t length : {1, 2, 63, 64}) {
      PositionSet set(200);
      set.add(first, first_bits(length));
      for (Position p = 0; p < 200; ++p) ASSERT_EQ(set.window(p) & 1, p >= first && p < first + length);
      set.remove(first, first_bits(length) & ~Bits{1});
      ASSERT_EQ(set.window(first), 1);
    }
  }
}

TEST(RecencyList, TellsHowManyPagesLieOutsideALength) {
  RecencyList<1> list(300);
  for (Position first = 0; first < 250; first += 50) list.push(first, 50);
  list.remove(200, 10);
  // The newest 100 are 140 to 199 and 210 to 249.
  EXPECT_LE(list.outside(0, 140, 100), 0);
  EXPECT_EQ(list.outside(0, 139, 100), 1);
  EXPECT_EQ(list.outside(0, 130, 100), 10);
  EXPECT_TRUE(list.passed(0, 127));
  PositionSet dirty(300);
  dirty.add(135, first_bits(10));
  dirty.add(195, first_bits(20));
  EXPECT_EQ(list.count_shared(0, 100, dirty), 5 + 5 + 5);
}

TEST(PositionTree, GivesUpItsLatestMember) {
  constexpr Position positions = 300'000;
  PositionTree tree(positions);
  std::set<Position> expected;
  Random random(1);
  for (int step = 0; step < 20'000; ++step) {
    if (expected.empty() || random.below(2) == 0) {
      const Position position = random.below(positions);
      tree.add(position);
      expected.insert(position);
    } else {
      ASSERT_EQ(tree.take_latest(), expected.extract(std::prev(expected.end())).value());
    }
  }
}

}  // namespace
}  // namespace arcsweep
