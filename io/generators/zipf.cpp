#include "io/generators/zipf.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace arcsweep {
namespace {

// The last bit of the C library's exp and log differs between platforms, and can decide a draw. These use
// only operations that IEEE 754 defines exactly.

// (e^x - 1) / x, for |x| up to 1/2.
double exp_series(double x) {
  double sum = 1;
#pragma GCC unroll 16
  for (int term = 16; term >= 2; --term) sum = 1 + sum * (x * (1.0 / term));
  return sum;
}

// log(1 + x) / x, for x from -0.3 to 0.42.
double log_series(double x) {
  const double z = x / (2 + x);
  double sum = 0;
#pragma GCC unroll 16
  for (int term = 21; term >= 1; term -= 2) sum = 1.0 / term + sum * (z * z);
  return 2 * sum / (2 + x);
}

double portable_exp(double x) {
  const double twos = std::floor(x / std::numbers::ln2 + 0.5);
  const double rest = x - twos * std::numbers::ln2;
  return std::ldexp(1 + rest * exp_series(rest), static_cast<int>(twos));
}

double portable_log(double x) {
  int twos = 0;
  std::frexp(x * std::numbers::sqrt2 / 2, &twos);
  const double rest = std::ldexp(x, -twos) - 1;
  return twos * std::numbers::ln2 + rest * log_series(rest);
}

}  // namespace

Zipf::Zipf(std::uint64_t objects, double alpha)
    : objects_(static_cast<double>(objects)),
      alpha_(alpha),
      least_area_(area_to(1.5) - 1),
      most_area_(area_to(objects_ + 0.5)),
      squeeze_(2 - point_at(area_to(2.5) - weight(2))) {}

double Zipf::weight(double x) const { return portable_exp(-alpha_ * portable_log(x)); }

// The series keep this and its inverse accurate as alpha nears 1.
double Zipf::area_to(double x) const {
  const double log_x = portable_log(x);
  const double power = (1 - alpha_) * log_x;
  return log_x * (std::abs(power) <= 0.5 ? exp_series(power) : (portable_exp(power) - 1) / power);
}

double Zipf::point_at(double area) const {
  const double t = std::max((1 - alpha_) * area, -1 + 0x1p-53);
  return portable_exp(area * (std::abs(t) <= 0.25 ? log_series(t) : portable_log(1 + t) / t));
}

std::uint64_t Zipf::draw(Random& random) const {
  while (true) {
    const double area = most_area_ + random.fraction() * (least_area_ - most_area_);
    const double x = point_at(area);
    const double rank = std::clamp(std::floor(x + 0.5), 1.0, objects_);
    if (rank - x <= squeeze_ || area >= area_to(rank + 0.5) - weight(rank))
      return static_cast<std::uint64_t>(rank) - 1;
  }
}

}  // namespace arcsweep
