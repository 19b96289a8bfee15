#pragma once

#include <cstdint>

namespace arcsweep {

// SplitMix64 (Steele, Lea and Flood, OOPSLA 2014). The standard library's distributions differ between
// platforms, so all randomness comes from here.
class Random {
 public:
  explicit constexpr Random(std::uint64_t seed) : state_(seed) {}

  constexpr std::uint64_t next() {
    std::uint64_t bits = state_ += step;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  // In [0, bound): the high half of next() * bound.
  constexpr std::uint64_t below(std::uint64_t bound) { return scaled(next(), bound); }
  static constexpr std::uint64_t scaled(std::uint64_t draw, std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(draw) * bound) >> 64);
  }

  // In [0, 1): the top 53 bits of next().
  constexpr double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

 private:
  static constexpr std::uint64_t step = 0x9e3779b97f4a7c15;

  std::uint64_t state_;
};

}  // namespace arcsweep
