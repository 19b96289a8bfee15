#include <arcsweep/errors.hpp>
#include <gmock/gmock.h>

#include "core/replay/batch.hpp"
#include "tests/support/arc_choices.hpp"

namespace arcsweep::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Arc, MatchesItsModel) { expect_matches_model("arc", arc_choices(), {.cases = 600}); }

TEST(Arc, MatchesItsModelWithFormulas) {
  Choices choices = arc_choices();
  choices["delta"] = formula_choices();
  expect_matches_model("arc", choices);
}

TEST(Frc, MatchesItsModel) { expect_matches_model("frc", frc_choices()); }
TEST(Larc, MatchesItsModel) { expect_matches_model("larc", filter_choices(), {.cases = 400}); }

TEST(Marc, MatchesItsModel) {
  expect_matches_model("marc",
                       joined({threshold_choices(), filter_choices(), arc_choices(), window_choices()}),
                       {.cases = 600});
}

Result with_delta(const std::string& delta) {
  const RandomTrace trace(1, {.size = 50});
  return replay_point(trace.view(),
                      resolve_point({&find_policy("arc"), "50", {{"delta", delta}}}, trace.shape()));
}

TEST(Delta, FormulasEqualTheNamedFunctions) {
  const std::map<std::string, std::string> twins{
      {"origin", "d"}, {"integer", "floor(d)"}, {"const", "2"}, {"log", "MAX(1, log2(d))"}, {"exp", "2^d"}};
  for (const auto& [name, formula] : twins)
    EXPECT_EQ(with_delta(name).counters, with_delta(formula).counters) << name;
  EXPECT_NE(with_delta("origin").counters, with_delta("d == 1 ? 40 : 0").counters);
}

TEST(Delta, ANegativeStepOrNanFailsThePointByName) {
  EXPECT_THAT(with_delta("0 - d").error, AllOf(HasSubstr("\"0 - d\""), HasSubstr("yields -")));
  EXPECT_THAT(with_delta("sqrt(0 - d)").error, HasSubstr("yields NaN"));
}

TEST(Delta, RefusesWhatDoesNotParseWithItsPosition) {
  const std::map<std::string, std::string> faults{{"d + q", "position 5"},      {"sqrt(d", "position 7"},
                                                  {"d = 3", "position 3"},      {"d, 2", "comma"},
                                                  {"orign", "mean \"origin\""}, {"", "position 1"}};
  for (const auto& fault : faults) {
    EXPECT_THAT([&] { with_delta(fault.first); }, ThrowsMessage<ParameterError>(HasSubstr(fault.second)))
        << fault.first;
  }
}

}  // namespace
}  // namespace arcsweep::testing
