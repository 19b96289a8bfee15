#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "sweep/grid/axis.hpp"

namespace arcsweep {
namespace {

std::string spelled_values(const std::string& toml, bool whole) {
  const Axis axis(parse_document("x = " + toml, "grid.toml").items.front(), whole);
  std::vector<std::string> values;
  for (std::uint64_t i = 0; i < axis.size(); ++i) values.push_back(axis[i]);
  return fmt::format("{}", fmt::join(values, " "));
}

TEST(Range, SpellsValuesAsAPersonWould) {
  const struct {
    const char* toml;
    bool whole;
    const char* values;
  } cases[] = {
      {"{ from = 0.5, to = 0.9, steps = 5 }", false, "0.5 0.6 0.7 0.8 0.9"},
      {"{ from = 0.3, to = 0, steps = 4 }", false, "0.3 0.2 0.1 0"},
      {"{ from = 0, to = 1, steps = 4 }", false, "0 0.333333 0.666667 1"},
      {"{ from = 0.5, to = 0.515625, steps = 3 }", false, "0.5 0.5078125 0.515625"},
      {"{ from = 1e-4, to = 0.01, steps = 5, scale = 'log' }", false, "0.0001 0.0003162 0.001 0.003162 0.01"},
      {"{ from = 1e3, to = 1e6, steps = 4, scale = 'LOG' }", true, "1000 10000 100000 1000000"},
      {"{ from = 1, to = 10, steps = 3 }", true, "1 6 10"},
      {"{ from = '5%', to = '10%', steps = 3 }", true, "5% 7.5% 10%"},
      {"{ from = 0, to = '2c', steps = 7 }", true, "0 c/3 2c/3 c 4c/3 5c/3 2c"},
      {"{ from = '10%', to = 'c/2', steps = 3 }", true, "10% 0.3c c/2"},
      {"{ from = '256KiB', to = '4MiB', steps = 5, scale = 'log' }", true, "256KiB 512KiB 1MiB 2MiB 4MiB"},
      {"{ from = '1MiB', to = '10MiB', steps = 3, scale = 'log' }", true, "1MiB 3.162MiB 10MiB"},
      {"{ from = '1GB', to = '2GB', steps = 3 }", true, "1GB 1500MB 2GB"},
      {"{ from = 0, to = '2s', steps = 5 }", false, "0 500ms 1s 1500ms 2s"},
      {"[0, { from = 1, to = 4, steps = 3, scale = 'log' }, ' c ', 1.0, true]", true, "0 1 2 4 c 1.0 true"},
  };
  for (const auto& each : cases) EXPECT_EQ(spelled_values(each.toml, each.whole), each.values) << each.toml;
}

TEST(Range, KeepsCloseNeighboursApart) {
  const Axis axis(parse_document("x = { from = 1, to = 1.0001, steps = 3000 }", "").items.front(), false);
  for (std::uint64_t i = 1; i < axis.size(); ++i) ASSERT_LT(std::stod(axis[i - 1]), std::stod(axis[i]));
}

}  // namespace
}  // namespace arcsweep
