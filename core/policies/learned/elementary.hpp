#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

// The last bit of std::exp and std::log differs between libraries. These use only operations that IEEE 754
// fixes, so they are the same everywhere, and are good to 15 digits.
namespace arcsweep {

// For x <= 0.
inline double portable_exp(double x) {
  static constexpr auto taylor = [] {
    std::array<double, 15> terms{1};
    for (std::size_t n = 1; n < terms.size(); ++n) terms[n] = terms[n - 1] / static_cast<double>(n);
    return terms;
  }();
  if (x < -700) return 0;
  const int twos = static_cast<int>(x * std::numbers::log2e - 0.5);
  // ln 2 in two parts, of which the first has few enough bits to be multiplied exactly.
  const double rest = (x - twos * 0x1.62e42feep-1) - twos * 0x1.a39ef35793c76p-33;
  double sum = 0;
  for (std::size_t n = taylor.size(); n-- > 0;) sum = sum * rest + taylor[n];
  return std::ldexp(sum, twos);
}

// For x > 0.
inline double portable_log(double x) {
  int twos = 0;
  const double mantissa = 2 * std::frexp(x, &twos);
  const double y = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int odd = 39; odd > 0; odd -= 2) sum = sum * y * y + 1.0 / odd;
  return (twos - 1) * std::numbers::ln2 + 2 * y * sum;
}

}  // namespace arcsweep
