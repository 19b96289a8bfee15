#include <cstdint>

#include <arcsweep/large_vector.hpp>
#include <gtest/gtest.h>

namespace arcsweep {
namespace {

TEST(LargeVector, KeepsItsValuesAndAlignmentWhileItGrowsIntoHugePages) {
  LargeVector<std::uint64_t> values;
  for (std::uint64_t i = 0; i < 300'000; ++i) {
    values.push_back(i);
    ASSERT_EQ(reinterpret_cast<std::uintptr_t>(values.data()) % 64, 0);
  }
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(values.data()) % (2 << 20), 0);
  for (std::uint64_t i = 0; i < values.size(); ++i) ASSERT_EQ(values[i], i);
}

TEST(LargeVector, OnlyLargeBlocksAreRoundedUp) {
  EXPECT_EQ(large_block_bytes((1 << 20) - 1), (1 << 20) - 1);
  EXPECT_EQ(large_block_bytes(1 << 20), 2 << 20);
  EXPECT_EQ(large_block_bytes(2 << 20), 2 << 20);
  EXPECT_EQ(large_block_bytes((2 << 20) + 1), 4 << 20);
}

}  // namespace
}  // namespace arcsweep
