#pragma once

#include "tests/support/property.hpp"

// Spellings, ordinary and extreme, for the policies built on ARC and LARC's filter.
namespace arcsweep::testing {

inline Choices arc_choices() {
  return {{"p_init", {"0", "1", "c/7", "c/2", "c", "3c"}},
          {"p_max", {"0", "1", "c/3", "0.99c", "4c/3", "2c"}},
          {"l1_max", {"1", "c/2", "c", "1.5c", "1.99c", "2c"}},
          {"delta", {"origin", "integer", "const", "log", "exp"}}};
}

// Those that the model knows.
inline std::vector<std::string> formula_choices() {
  return {"sqrt(d)", "min(d, 10) * c / 1000", "(t1 + 2 * t2) / (b1 + 3 * b2) + p / c"};
}

inline Choices frc_choices() { return {{"p", {"0", "1", "c/10", "0.9c", "c"}}}; }

inline Choices filter_choices() {
  return {{"filter_min", {"0.001c", "0.05c", "c/2"}},
          {"filter_max", {"c/2", "0.999c"}},
          {"fill_first", {"false"}}};
}

inline Choices window_choices() { return {{"sample", {"0", "7", "c/3", "2c"}}}; }

inline Choices threshold_choices() {
  return {{"min_samples", {"0", "1", "5"}},      {"unique_drop", {"0", "0.9"}},
          {"unique_floor", {"0", "0.4", "1"}},   {"stable_band", {"0", "0.5"}},
          {"stable_rise", {"1", "3"}},           {"stable_floor", {"0", "0.8"}},
          {"unstable_drop", {"0", "0.95", "2"}}, {"filter_exit", {"0", "1"}},
          {"unique_exit", {"0", "0.5"}},         {"filter_rule", {"table"}}};
}

inline Choices joined(std::initializer_list<Choices> parts) {
  Choices all;
  for (const Choices& part : parts) all.insert(part.begin(), part.end());
  return all;
}

}  // namespace arcsweep::testing
