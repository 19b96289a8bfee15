#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// What LHD learns: for each class and age, the hits that an object can expect for each unit of time that it
// will stay. Ages are coarse, in steps of 2^shift requests.
class HitDensities {
 public:
  explicit HitDensities(const Settings& settings);

  static std::uint64_t memory_bytes(const Settings& settings) {
    return (settings.whole("age_classes") + 1) * settings.whole("max_age") * 3 * sizeof(double);
  }

  [[nodiscard]] std::uint32_t greatest_age() const { return ages_ - 1; }
  [[nodiscard]] std::uint32_t age(Position requests) const {
    return static_cast<std::uint32_t>(std::min<Position>(requests >> shift_, greatest_age()));
  }

  // Of an object whose ages at its last two hits add up to `ages`: the sooner it is reused, the higher.
  [[nodiscard]] std::uint8_t class_of(std::uint32_t ages) const {
    if (ages == 0) return top_class_;
    const int shortfall = std::max(0, __builtin_clz(ages) - __builtin_clz(ages_));
    return static_cast<std::uint8_t>(
        std::min<int>(top_class_, shortfall + ((ages << shortfall) < ages_ ? 1 : 0)));
  }

  [[nodiscard]] double density(std::uint8_t kind, std::uint32_t age) const {
    return densities_[place(kind, age)];
  }
  void count_hit(std::uint8_t kind, std::uint32_t age) { ++hits_[place(kind, age)]; }
  void count_eviction(std::uint8_t kind, std::uint32_t age) { ++evictions_[place(kind, age)]; }

  [[nodiscard]] std::uint64_t intervals() const { return intervals_; }
  void end_interval(std::size_t residents);

 private:
  [[nodiscard]] std::size_t place(std::size_t kind, std::uint32_t age) const { return kind * ages_ + age; }

  void fit_ages_to_cache();
  void rescale(LargeVector<double>& counts, int shift) const;
  void work_out_densities(std::size_t kind);

  std::uint32_t ages_;
  std::uint8_t top_class_;
  int shift_;
  double decay_;
  LargeVector<double> hits_;
  LargeVector<double> evictions_;
  LargeVector<double> densities_;
  std::uint64_t intervals_ = 0;
  // The mean number of residents, as a weighted sum and its weight.
  double residents_ = 0;
  double residents_weight_ = 0;
};

}  // namespace arcsweep
