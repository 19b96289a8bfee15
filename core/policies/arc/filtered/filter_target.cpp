#include "core/policies/arc/filtered/filter_target.hpp"

#include <cmath>

namespace arcsweep {
namespace {

// A bound on x after m real steps of x += c / x; m is at most x * x / (32 c).
//
// With u = x * x a step adds 2c + c * c / u. So u stays between two straight lines, with the slopes of its
// first and last steps. Along a line, the mean of 1 / u is (1 + v + ...) / mean(u), where v is the squared
// relative spread of u and the rest is from 0 to 4 v * v.
template <bool upper>
double leap_bound(double x, double c, double m) {
  const double u = x * x;
  const double inverse = 1 / u;
  const double first_slope = c * (2 + c * inverse);
  const double slope = upper ? c * (2 + c * inverse * (1 - first_slope * m * inverse)) : first_slope;
  const double inverse_mean = 1 / (u + slope * ((m - 1) / 2));
  const double v = (slope * inverse_mean) * (slope * inverse_mean) * ((m * m - 1) * (1.0 / 12));
  return std::sqrt(u + m * c * (2 + c * inverse_mean * (1 + v + (upper ? 4 * v * v : 0))));
}

}  // namespace

BoundedFilterTarget::BoundedFilterTarget(const FilterTarget& exact)
    : exact_(exact), t_{exact.t(), exact.t()} {}

bool BoundedFilterTarget::suits(const FilterTarget& exact) {
  const double nearest_end = std::min(exact.least(), exact.c() - exact.most());
  return exact.c() >= 4096 && nearest_end * nearest_end >= 4 * exact.c();
}

void BoundedFilterTarget::set(double t) {
  exact_.set(t);
  log_.clear();
  owed_ = 0;
  t_ = {t, t};
}

BoundedFilterTarget::Bounds BoundedFilterTarget::bounds() {
  settle();
  return t_;
}

// n steps of x += c / x, which is a miss for x = t and a hit for x = c - t. Where x * x >= 4c, as suits()
// ensures, a step keeps the order of two values and never widens their gap, and one in doubles is within c *
// 2^-52 of the real one.
BoundedFilterTarget::Bounds BoundedFilterTarget::risen(Bounds x, std::int64_t n, double limit) const {
  const double c = exact_.c();
  const double rounding = c * 0x1p-52;
  const double leap_scale = 1 / (32 * c);
  while (n > 0 && x.low < limit) {
    const std::int64_t leap = std::min(n, static_cast<std::int64_t>(x.low * x.low * leap_scale));
    if (leap < 4) {
      x = {x.low - 2 * rounding + c / x.low, x.high + 2 * rounding + c / x.high};
      --n;
      continue;
    }
    const auto m = static_cast<double>(leap);
    x = {leap_bound<false>(x.low, c, m) - (m + 8) * rounding,
         leap_bound<true>(x.high, c, m) + (m + 8) * rounding};
    n -= leap;
  }
  return x;
}

BoundedFilterTarget::Bounds BoundedFilterTarget::stepped(std::int64_t steps) const {
  const double c = exact_.c();
  if (steps > 0) {
    const Bounds t = risen(t_, steps, exact_.most());
    return {std::min(t.low, exact_.most()), std::min(t.high, exact_.most())};
  }
  const double rounding = c * 0x1p-51;
  const Bounds rest = risen({c - t_.high - rounding, c - t_.low + rounding}, -steps, c - exact_.least() + 1);
  return {std::max(c - rest.high - rounding, exact_.least()),
          std::max(c - rest.low + rounding, exact_.least())};
}

void BoundedFilterTarget::settle() {
  if (owed_ != 0) take(owed_, stepped(owed_));
}

void BoundedFilterTarget::take(std::int64_t steps, Bounds after) {
  owed_ = 0;
  t_ = after;
  log_.push_back(steps);
  if (after.low == after.high) set(after.low);
  if (log_.size() >= longest_log) catch_up();
}

void BoundedFilterTarget::catch_up() {
  for (const std::int64_t steps : log_) steps > 0 ? exact_.miss(steps) : exact_.hit(-steps);
  set(exact_.t());
}

std::int64_t BoundedFilterTarget::bypass_near_length(std::int64_t n, std::int64_t length) {
  settle();
  const auto needed = static_cast<double>(length + 1);
  if (t_.low < needed) {
    if (const Bounds after = stepped(n); after.high < needed) {
      take(n, after);
      return length;
    }
  }
  if (t_.low >= needed) {
    miss(n);
    return exact_.grown(length, n);
  }
  // The list grows from the step on at which t passes its length.
  for (; n > 0; --n) {
    take(1, stepped(1));
    if (t_.low < needed && t_.high >= needed) catch_up();
    if (t_.low < needed) continue;
    miss(n - 1);
    break;
  }
  return exact_.grown(length, n);
}

}  // namespace arcsweep
