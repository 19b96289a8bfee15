#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

// Decimal digits, eight at a time: most of a text trace is numbers, and a loop over digits mispredicts.
namespace arcsweep {

template <class Number, std::endian order = std::endian::little>
Number number_at(const char* bytes) {
  Number value = 0;
  std::memcpy(&value, bytes, sizeof value);
  if constexpr (order == std::endian::native) return value;
  return static_cast<Number>(__builtin_bswap64(value) >> (64 - 8 * sizeof value));
}

namespace digits_detail {

inline constexpr std::uint64_t each_byte = 0x0101010101010101;

// One to eight bytes, the first lowest. Overlapping loads stay within them.
[[gnu::always_inline]] inline std::uint64_t short_word(const char* bytes, std::size_t count) {
  if (count >= 4) {
    return number_at<std::uint32_t>(bytes) | std::uint64_t{number_at<std::uint32_t>(bytes + count - 4)}
                                                 << 8 * (count - 4);
  }
  const auto placed = [&](std::size_t at) {
    return std::uint64_t{number_at<std::uint8_t>(bytes + at)} << 8 * at;
  };
  return placed(0) | placed(count / 2) | placed(count - 1);
}

// Not zero if a byte is over 9.
inline std::uint64_t strays_in(std::uint64_t digits) {
  return (digits | (digits + 0x76 * each_byte)) & 0x80 * each_byte;
}

// Joins neighbours into pairs, then fours, then all eight.
inline std::uint64_t value_of(std::uint64_t digits) {
  digits = (digits * (10 << 8 | 1)) >> 8 & 0x00ff00ff00ff00ff;
  digits = (digits * (100 << 16 | 1)) >> 16 & 0x0000ffff0000ffff;
  return (digits * (std::uint64_t{10'000} << 32 | 1)) >> 32;
}

}  // namespace digits_detail

// Whether `text` is digits alone, up to 2^64 - 1. If not, `value` is left as it was.
[[gnu::always_inline]] inline bool read_digits(std::string_view text, std::uint64_t& value) {
  using namespace digits_detail;
  if (text.empty()) return false;
  const std::size_t first = (text.size() - 1) % 8 + 1;
  std::uint64_t digits = (short_word(text.data(), first) ^ '0' * each_byte) << 8 * (8 - first);
  if (strays_in(digits) != 0) return false;
  std::uint64_t sum = value_of(digits);
  for (std::size_t at = first; at < text.size(); at += 8) {
    digits = number_at<std::uint64_t>(text.data() + at) ^ '0' * each_byte;
    if (strays_in(digits) != 0 || __builtin_mul_overflow(sum, 100'000'000, &sum) ||
        __builtin_add_overflow(sum, value_of(digits), &sum))
      return false;
  }
  value = sum;
  return true;
}

}  // namespace arcsweep
