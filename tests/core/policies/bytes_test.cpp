#include <arcsweep/errors.hpp>
#include <gmock/gmock.h>

#include "core/replay/batch.hpp"
#include "tests/support/arc_choices.hpp"

namespace arcsweep::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Bytes, EqualSizesChangeNothing) {
  for (const char* policy : {"lru", "fifo", "clock", "sieve", "min", "random"})
    expect_equal_sizes_change_nothing(policy);
  expect_equal_sizes_change_nothing(
      "arc", {{"p_init", {"c/2"}}, {"p_max", {"c/2", "2c"}}, {"delta", {"integer", "const", "log", "exp"}}});
  expect_equal_sizes_change_nothing("frc", {{"p", {"0", "c"}}});
  expect_equal_sizes_change_nothing("lfu", {{"history", {"true"}}});
  expect_equal_sizes_change_nothing("2q", {{"kin", {"c/2"}}, {"kout", {"2c"}}});
  expect_equal_sizes_change_nothing("s3-fifo", {{"small", {"c/2", "c"}}, {"fill_main", {"true"}}});
  expect_equal_sizes_change_nothing("lirs", {{"hir", {"c/2"}}, {"stack_size", {"2c"}}}, 100);
}

const TraceShape sized_objects{
    .accesses = 900, .runs = 900, .footprint = 100, .footprint_bytes = 5000, .has_sizes = true};

Point on_sized_objects(const char* policy, const char* size, const Spellings& given = {},
                       bool shares_of_bytes = false) {
  return resolve_point(
      {.policy = &find_policy(policy), .size = size, .parameters = given, .shares_of_bytes = shares_of_bytes},
      sized_objects);
}

TEST(Bytes, AShareIsOfTheObjectsUnlessBytesAreAskedFor) {
  EXPECT_EQ(on_sized_objects("lru", "10%").size, 10);
  EXPECT_EQ(on_sized_objects("lru", "10%", {}, true).size, 500);
  EXPECT_NE(identity(on_sized_objects("lru", "500")), identity(on_sized_objects("lru", "500B")));
  EXPECT_EQ(on_sized_objects("arc", "1MiB", {{"p_max", "1KiB"}}).settings.number("p_max"), 1024);
}

TEST(Bytes, APolicyWithoutThemNamesThoseThatHaveThem) {
  EXPECT_THAT([] { on_sized_objects("marc", "1KiB"); },
              ThrowsMessage<ParameterError>(AllOf(HasSubstr("marc counts objects"), HasSubstr("s3-fifo"))));
  EXPECT_THAT(
      [] {
        on_sized_objects("lru", "1KiB", {{"tiers", "1:5"}});
      },
      ThrowsMessage<ParameterError>(HasSubstr("tiers count objects")));
}

TEST(Admission, LeavesTheIdentityOfReleasedPointsAlone) {
  EXPECT_EQ(identity(on_sized_objects("s3-fifo", "20", {{"admit", "all"}, {"admit_chance", "0.1"}})),
            "s3-fifo;revision=1;size=20;warmup=0;rate=0;small=2;history_size=18;promote_hits=2;freq_max=3");
  EXPECT_THAT(identity(on_sized_objects("s3-fifo", "20", {{"fill_main", "true"}})),
              HasSubstr("fill_main=true"));
  EXPECT_THAT(identity(on_sized_objects("lru", "20", {{"admit", "chance"}})), HasSubstr("admit_chance=0.5"));
}

TEST(Admission, RefusesASettingThatWouldDoNothing) {
  EXPECT_THAT(
      [] {
        on_sized_objects("lru", "20", {{"admit_chance", "0.1"}});
      },
      ThrowsMessage<ParameterError>(HasSubstr("no effect")));
  const TraceShape pages{.accesses = 900, .runs = 900, .footprint = 100, .page_bytes = 4096};
  EXPECT_THAT(
      [&] {
        resolve_point({&find_policy("lru"), "20", {{"admit", "size"}}}, pages);
      },
      ThrowsMessage<ParameterError>(HasSubstr("no sizes")));
}

}  // namespace
}  // namespace arcsweep::testing
