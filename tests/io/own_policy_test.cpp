#include <functional>
#include <string>

#include <arcsweep/errors.hpp>
#include <gmock/gmock.h>

#include "io/own_policy/declaration.hpp"

namespace arcsweep {
namespace {

using ::testing::HasSubstr;

std::string refusal_of_declaration(const std::function<void(Policy&)>& change) {
  Policy policy{.name = "mine",
                .parameters = {{"eagerness", Kind::real, "1"}, {"p_max", Kind::amount, "c"}},
                .counters = {{"second_thoughts"}},
                .rules = find_policy("sieve").rules};
  change(policy);
  try {
    check_declaration(policy);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(OwnPolicy, MayShareAParameterWithOurs) {
  EXPECT_EQ(refusal_of_declaration([](Policy&) {}), "");
}

TEST(OwnPolicy, NeedsANameOfItsOwnAndRules) {
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.name = "lru"; }), HasSubstr("my-lru"));
  for (const char* name : {"", "Mine", "a,b", "=1"})
    EXPECT_THAT(refusal_of_declaration([&](Policy& policy) { policy.name = name; }), HasSubstr("is no name"));
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.rules = nullptr; }), HasSubstr(".rules"));
}

TEST(OwnPolicy, CannotTakeAColumnOrAKeyThatMeansSomethingElse) {
  for (const char* name : {"hits", "size", "sizes", "draws", "admit", "p_max_spec", "a/b"}) {
    EXPECT_THAT(refusal_of_declaration([&](Policy& policy) { policy.parameters[0].name = name; }),
                HasSubstr(name));
    EXPECT_THAT(refusal_of_declaration([&](Policy& policy) { policy.counters[0].name = name; }),
                HasSubstr(name));
  }
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.counters[0].name = "eagerness"; }),
              HasSubstr("one before it"));
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.counters[0].name = "delta"; }),
              HasSubstr("is a parameter of arc"));
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.parameters[1].kind = Kind::flag; }),
              HasSubstr("or Kind::amount"));
}

TEST(OwnPolicy, DeclaresItsParametersInFull) {
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.parameters[0].fallback = ""; }),
              HasSubstr("no default"));
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.parameters[0].kind = Kind::choice; }),
              HasSubstr("no choices"));
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.parameters[0].kind = Kind::text; }),
              HasSubstr(".normalise"));
  EXPECT_THAT(refusal_of_declaration([](Policy& policy) { policy.parameters[0].switched_by = "p_max"; }),
              HasSubstr(".switched_by"));
}

}  // namespace
}  // namespace arcsweep
