#include "core/policies/sampled/hit_densities.hpp"

#include <cmath>

namespace arcsweep {

HitDensities::HitDensities(const Settings& settings)
    : ages_(static_cast<std::uint32_t>(settings.whole("max_age"))),
      top_class_(static_cast<std::uint8_t>(settings.whole("age_classes") - 1)),
      shift_(static_cast<int>(settings.whole("age_shift"))),
      decay_(settings.number("decay")),
      hits_(settings.whole("age_classes") * ages_),
      evictions_(hits_.size()),
      densities_(hits_.size()) {
  const double first = settings.number("first_density");
  for (std::size_t kind = 0; kind <= top_class_; ++kind) {
    for (std::uint32_t age = 0; age < ages_; ++age)
      densities_[place(kind, age)] = (first + static_cast<double>(kind)) / (age + 1);
  }
}

void HitDensities::end_interval(std::size_t residents) {
  ++intervals_;
  for (double& hits : hits_) hits *= decay_;
  for (double& evictions : evictions_) evictions *= decay_;
  residents_ = residents_ * decay_ + static_cast<double>(residents);
  residents_weight_ = residents_weight_ * decay_ + 1;
  if (intervals_ == 6 || intervals_ == 26) fit_ages_to_cache();
  for (std::size_t kind = 0; kind <= top_class_; ++kind) work_out_densities(kind);
}

// Leaves room for ages of a hundred times the number of residents.
void HitDensities::fit_ages_to_cache() {
  int shift = 1;
  while (std::ldexp(ages_, shift) / 100 < residents_ / residents_weight_) ++shift;
  rescale(hits_, shift);
  rescale(evictions_, shift);
  shift_ = shift;
  residents_ *= 8;
  residents_weight_ *= 8;
}

void HitDensities::rescale(LargeVector<double>& counts, int shift) const {
  const std::uint64_t last = greatest_age();
  for (std::size_t kind = 0; kind <= top_class_; ++kind) {
    double* row = &counts[place(kind, 0)];
    const std::vector<double> old(row, row + last);
    std::fill_n(row, last, 0.0);
    for (std::uint64_t age = 0; age < last; ++age) {
      if (shift >= shift_) {
        row[age >> (shift - shift_)] += old[age];
      } else {
        row[age] = std::ldexp(old[age >> (shift_ - shift)], shift - shift_);
        if (age << (shift_ - shift) >= last) row[last] += old[age];
      }
    }
  }
}

// An object stays a step for each age that it reaches, so summing the events from each age on gives the time.
void HitDensities::work_out_densities(std::size_t kind) {
  double hits = 0;
  double events = 0;
  double time = 0;
  for (std::uint32_t age = ages_; age-- > 0;) {
    const std::size_t at = place(kind, age);
    hits += hits_[at];
    events += hits_[at] + evictions_[at];
    time += events;
    if (age != greatest_age()) densities_[at] = events > 1e-5 ? hits / time : 0;
  }
}

}  // namespace arcsweep
