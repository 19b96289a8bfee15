#include <gtest/gtest.h>

#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

TEST(Lru, MatchesItsModel) { expect_matches_model("lru"); }
TEST(Fifo, MatchesItsModel) { expect_matches_model("fifo"); }
TEST(Min, MatchesItsModel) { expect_matches_model("min"); }

}  // namespace
}  // namespace arcsweep::testing
