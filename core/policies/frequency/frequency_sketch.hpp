#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// A count-min sketch (Cormode and Muthukrishnan, Journal of Algorithms 2005) with TinyLFU's ageing: it tells
// roughly how often a hash was added of late, and never too little.
class FrequencySketch {
 public:
  explicit FrequencySketch(double counters)
      : row_length_(std::max<std::uint64_t>(1, static_cast<std::uint64_t>(counters / rows))),
        counters_(rows * row_length_) {}

  [[nodiscard]] unsigned frequency(std::uint64_t hash) const {
    unsigned least = most;
    for (const std::size_t place : places_of(hash)) least = std::min(least, count(place));
    return least;
  }

  // Halves everything once the additions reach `period`.
  void add(std::uint64_t hash, double period) {
    unsigned least = most;
    for (const std::size_t place : places_of(hash)) {
      least = std::min(least, count(place));
      set(place, std::min(most, count(place) + 1));
    }
    additions_ += least < most ? 1 : 0;
    // The second limit is for a small sketch, which would fill up and take no more additions.
    if (static_cast<double>(additions_) >= period || additions_ >= 8 * row_length_) halve();
  }

  // Takes over what a smaller sketch knew.
  void inherit(std::uint64_t hash, unsigned frequency) {
    for (const std::size_t place : places_of(hash)) set(place, std::max(count(place), frequency));
    additions_ += frequency;
  }

 private:
  enum class Counter : std::uint8_t {};  // Not a char, which the compiler must assume to alias everything.
  static constexpr std::size_t rows = 4;
  static constexpr unsigned most = 15;

  [[nodiscard]] unsigned count(std::size_t place) const { return static_cast<unsigned>(counters_[place]); }
  void set(std::size_t place, unsigned value) { counters_[place] = static_cast<Counter>(value); }

  [[nodiscard]] std::array<std::size_t, rows> places_of(std::uint64_t hash) const {
    Random random(hash);
    std::array<std::size_t, rows> places{};
    for (std::size_t row = 0; row < rows; ++row) places[row] = row * row_length_ + random.below(row_length_);
    return places;
  }

  void halve() {
    for (Counter& counter : counters_) counter = static_cast<Counter>(static_cast<unsigned>(counter) / 2);
    additions_ /= 2;
  }

  std::uint64_t row_length_;
  LargeVector<Counter> counters_;
  std::uint64_t additions_ = 0;
};

}  // namespace arcsweep
