#pragma once

#include <cstdint>
#include <cstring>

#include "io/input/digits.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace arcsweep {

// What 64 bytes of text are, a bit for each, found without a branch.
struct ByteMarks {
  static constexpr std::size_t bytes = 64;

  std::uint64_t separators = 0;
  std::uint64_t special = 0;  // Quotes, and all that is not printable ASCII, such as the end of a line.

  [[gnu::always_inline]] ByteMarks(const char* text, char separator) {
#pragma GCC unroll 4
    for (std::size_t at = 0; at < bytes; at += sizeof(Vector)) {
      Vector some;
      std::memcpy(&some, text + at, sizeof some);
      separators |= bits_of(some == static_cast<signed char>(separator)) << at;
      special |= bits_of((some < ' ') | (some == '"')) << at;
    }
  }

 private:
  using Vector = signed char __attribute__((vector_size(16)));

  static std::uint64_t bits_of(Vector lanes) {
#ifdef __SSE2__
    return static_cast<unsigned>(_mm_movemask_epi8(reinterpret_cast<__m128i>(lanes)));
#else
    // The product gathers the top bit of each byte in its highest byte.
    const auto half = [&](std::size_t at) {
      const auto word = number_at<std::uint64_t>(reinterpret_cast<const char*>(&lanes) + at);
      return (word & 0x8080808080808080) * 0x0002040810204081 >> 56;
    };
    return half(0) | half(8) << 8;
#endif
  }
};

}  // namespace arcsweep
