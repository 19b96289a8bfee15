#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// Cacheus's learning rate. It goes on changing the way that last went with a better hit ratio, tries a random
// way when there is no such hint, and starts afresh when that keeps failing.
class LearningRate {
 public:
  // With 0, it starts at the rate that suits the length of the first period.
  explicit LearningRate(double start) : start_(start), rate_(start) {}

  [[nodiscard]] double value() const { return rate_; }

  void end_period(double length, double hit_ratio, Random& random) {
    if (start_ == 0) start_ = rate_ = std::sqrt(2 * std::numbers::ln2 / length);
    const double hits = thousandths(hit_ratio);
    const double hits_change = hits - std::exchange(hits_, hits);
    const double rate_change = thousandths(rate_) - thousandths(std::exchange(earlier_rate_, rate_));
    if (hits_change != 0 && rate_change != 0) {
      const double step = rate_ * (std::abs(rate_change) / 1000);
      set(hits_change * rate_change > 0 ? rate_ + step : rate_ - step);
      bad_periods_ = falling_periods_ = 0;
    } else if (hits_change < 0 || hits == 0) {
      after_bad_period(hits_change < 0, random);
    }
  }

 private:
  static constexpr double least = 0.001;
  static constexpr int patience = 10;

  static double thousandths(double value) { return std::floor(value * 1000 + 0.5); }
  void set(double rate) { rate_ = std::clamp(rate, least, 1.0); }

  void after_bad_period(bool falling, Random& random) {
    falling_periods_ += falling ? 1 : 0;
    if (++bad_periods_ >= patience) {
      bad_periods_ = 0;
      return set(start_);
    }
    if (!falling) return;
    if (falling_periods_ >= patience) {
      falling_periods_ = 0;
      set(start_);
    } else if (rate_ >= 1) {
      set(0.9);
    } else if (rate_ <= least) {
      set(0.005);
    } else {
      set(rate_ * (random.below(2) == 0 ? 1.25 : 0.75));
    }
  }

  double start_;
  double rate_;
  double earlier_rate_ = 0;
  double hits_ = 0;  // In the last period, for each thousand requests.
  int bad_periods_ = 0;
  int falling_periods_ = 0;
};

}  // namespace arcsweep
