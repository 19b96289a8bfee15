#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace arcsweep {

// The filter's target length t: a miss adds c / t, up to `most`, and a hit takes c / (c - t), down to
// `least`.
class FilterTarget {
 public:
  FilterTarget(double c, double least, double most) : c_(c), least_(least), most_(most), t_(least) {}

  [[nodiscard]] double c() const { return c_; }
  [[nodiscard]] double least() const { return least_; }
  [[nodiscard]] double most() const { return most_; }
  [[nodiscard]] double t() const { return t_; }
  void set(double t) { t_ = t; }

  void hit(std::int64_t n) {
    double t = t_;
    for (; n > 0 && t > least_; --n) t -= c_ / (c_ - t);
    t_ = std::max(t, least_);
  }

  void miss(std::int64_t n) {
    double t = t_;
    for (; n > 0 && t < most_; --n) t += c_ / t;
    t_ = std::min(t, most_);
  }

  // Misses that each add an id to a list and drop one if it is then longer than t. Returns its new length.
  std::int64_t bypass(std::int64_t n, std::int64_t length) {
    double t = t_;
    for (; n > 0 && (t += c_ / t) < most_; --n) length += length < static_cast<std::int64_t>(t) ? 1 : 0;
    t_ = n > 0 ? most_ : t;
    return grown(length, n);
  }

  // After n bypasses with t at `most`, or above the length: t then rises faster than the list grows.
  [[nodiscard]] std::int64_t grown(std::int64_t length, std::int64_t n) const {
    return std::min(length + n, static_cast<std::int64_t>(most_));
  }

 private:
  double c_;
  double least_;
  double most_;
  double t_;
};

// The same answers without a division for each access, which on long runs would be most of a replay's time.
//
// t matters only where it is compared with the list's length. So this keeps proven bounds on t, which move
// over many steps at once, and a log of the steps. Only if the bounds straddle the length does it work t out
// from the log. Whenever t is sure to reach `least` or `most`, it is known again for free.
class BoundedFilterTarget {
 public:
  struct Bounds {
    double low;
    double high;
  };

  explicit BoundedFilterTarget(const FilterTarget& exact);

  // Whether the bounds are valid for this range of t, and tight enough to pay.
  static bool suits(const FilterTarget& exact);

  void set(double t);
  void hit(std::int64_t n) { owe(-n); }
  void miss(std::int64_t n) { owe(n); }

  std::int64_t bypass(std::int64_t n, std::int64_t length) {
    const bool above_length =
        owed_ >= 0 && static_cast<double>(length + 1) <= t_.low + static_cast<double>(owed_);
    if (!above_length) return bypass_near_length(n, length);
    owed_ += n;
    return exact_.grown(length, n);
  }

  Bounds bounds();

  static constexpr std::size_t longest_log = 1 << 17;

 private:
  // Steps are counted up for misses and down for hits.
  void owe(std::int64_t steps) {
    if ((steps < 0) != (owed_ < 0)) settle();
    owed_ += steps;
  }

  // Kept out of the replay loop, where they would crowd its registers.
  [[gnu::noinline]] void settle();
  [[gnu::noinline]] std::int64_t bypass_near_length(std::int64_t n, std::int64_t length);

  void take(std::int64_t steps, Bounds after);
  void catch_up();
  [[nodiscard]] Bounds stepped(std::int64_t steps) const;
  [[nodiscard]] Bounds risen(Bounds x, std::int64_t n, double limit) const;

  FilterTarget exact_;             // Before the logged steps.
  std::vector<std::int64_t> log_;  // Steps that the bounds include.
  std::int64_t owed_ = 0;          // Later steps, all of one kind.
  Bounds t_;
};

}  // namespace arcsweep
