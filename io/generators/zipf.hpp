#pragma once

#include <cstdint>

#include <arcsweep/random.hpp>

namespace arcsweep {

// Ranks from 0, the k-th with a chance proportional to (k + 1)^-alpha, in constant time and memory.
// Rejection-inversion: Hörmann and Derflinger, ACM TOMACS 6(3), 1996.
class Zipf {
 public:
  Zipf(std::uint64_t objects, double alpha);

  std::uint64_t draw(Random& random) const;

 private:
  [[nodiscard]] double weight(double x) const;
  [[nodiscard]] double area_to(double x) const;  // Under the weight, from 1.
  [[nodiscard]] double point_at(double area) const;

  double objects_;
  double alpha_;
  double least_area_;
  double most_area_;
  double squeeze_;
};

}  // namespace arcsweep
