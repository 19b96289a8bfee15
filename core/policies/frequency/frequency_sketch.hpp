#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// A count-min sketch (Cormode and Muthukrishnan, Journal of Algorithms 2005) with TinyLFU's ageing: it tells
// roughly how often a hash was added of late, and never too little.
class FrequencySketch {
 public:
  explicit FrequencySketch(double counters)
      : blocks_(std::max<std::uint64_t>(1, static_cast<std::uint64_t>(counters / (rows * row_length)))),
        words_(blocks_ * words_in_block) {}

  [[nodiscard]] unsigned frequency(std::uint64_t hash) const {
    unsigned least = most;
#pragma GCC unroll 4
    for (unsigned row = 0; row < rows; ++row) least = std::min(least, count(place(hash, row)));
    return least;
  }

  // Halves everything once the additions reach `period`.
  void add(std::uint64_t hash, double period) {
    std::uint64_t raised = 0;
#pragma GCC unroll 4
    for (unsigned row = 0; row < rows; ++row) {
      const Place at = place(hash, row);
      const std::uint64_t rise = count(at) < most ? 1 : 0;
      words_[at.word] += rise << at.shift;
      raised |= rise;
    }
    additions_ += raised;
    // The second limit is for a small sketch, which would fill up and take no more additions.
    if (static_cast<double>(additions_) >= period || additions_ >= 8 * row_length * blocks_) halve();
  }

  // Takes over what a smaller sketch knew.
  void inherit(std::uint64_t hash, unsigned frequency) {
    for (unsigned row = 0; row < rows; ++row) {
      const Place at = place(hash, row);
      words_[at.word] += Word{frequency - std::min(frequency, count(at))} << at.shift;
    }
    additions_ += frequency;
  }

 private:
  // Not uint64_t, which the compiler must assume to alias most of a policy's state.
  using Word = unsigned long long;

  // A hash's counters all lie in one block, which is a cache line of counters of 4 bits.
  static constexpr unsigned rows = 4;
  static constexpr std::uint64_t row_length = 32;
  static constexpr std::uint64_t words_in_block = 8;
  static constexpr unsigned most = 15;

  struct Place {
    std::size_t word;
    unsigned shift;
  };

  [[nodiscard]] Place place(std::uint64_t hash, unsigned row) const {
    const auto block = static_cast<std::uint64_t>((__uint128_t{hash} * blocks_) >> 64);
    const std::uint64_t counter = row * row_length + (hash >> 5 * row) % row_length;
    return {block * words_in_block + counter / 16, static_cast<unsigned>(counter % 16 * 4)};
  }

  [[nodiscard]] unsigned count(Place at) const { return words_[at.word] >> at.shift & most; }

  [[gnu::noinline]] void halve() {
    for (Word& word : words_) word = word >> 1 & 0x7777'7777'7777'7777;
    additions_ /= 2;
  }

  std::uint64_t blocks_;
  LargeVector<Word> words_;
  std::uint64_t additions_ = 0;
};

}  // namespace arcsweep
