#pragma once

#include <cstddef>
#include <cstdint>

#include <arcsweep/basics.hpp>
#include <arcsweep/large_vector.hpp>

namespace arcsweep::detail {

// Up to 64 consecutive positions, the first in the lowest bit. It is not std::uint64_t (an unsigned long),
// so the compiler knows that storing one changes no counter, and keeps those in registers.
using Bits = unsigned long long;
inline constexpr std::int64_t window_length = 64;

// `length` is from 1 to 64.
constexpr Bits first_bits(std::int64_t length) { return ~Bits{0} >> (window_length - length); }

// A bitmap over the positions of a trace, read and written through windows that start anywhere.
class PositionSet {
 public:
  explicit PositionSet(std::uint64_t positions) : words_(positions / window_length + 2) {}

  static std::uint64_t bytes(std::uint64_t positions) {
    return large_block_bytes(positions / 8 + 2 * sizeof(Bits));
  }

  [[nodiscard]] Bits word(std::size_t index) const { return words_[index]; }

  // Does nothing useful, and no harm, for no_position.
  void prefetch(Position position) const { __builtin_prefetch(&words_[(position + 1) / window_length]); }

  [[nodiscard]] Bits window(Position first) const {
    const Bits* word = &words_[first / window_length];
    return (word[0] >> first % window_length) | (word[1] << ~first % window_length << 1);
  }

  [[nodiscard]] bool has(Position position) const {
    return (words_[position / window_length] >> position % window_length & 1) != 0;
  }
  void add(Position position) { words_[position / window_length] |= Bits{1} << position % window_length; }

  void flip_if(bool wanted, Position position) {
    words_[position / window_length] ^= Bits{wanted} << position % window_length;
  }

  void add(Position first, Bits bits) {
    Bits* word = &words_[first / window_length];
    word[0] |= bits << first % window_length;
    word[1] |= overhang(first, bits);
  }

  void remove(Position first, Bits bits) {
    Bits* word = &words_[first / window_length];
    word[0] &= ~(bits << first % window_length);
    word[1] &= ~overhang(first, bits);
  }

 private:
  // Two shifts, since one by 64 is undefined.
  static Bits overhang(Position first, Bits bits) { return bits >> 1 >> ~first % window_length; }

  LargeVector<Bits> words_;
};

}  // namespace arcsweep::detail
