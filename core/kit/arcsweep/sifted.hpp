#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <arcsweep/basics.hpp>
#include <arcsweep/position_set.hpp>

namespace arcsweep::detail {

// A bit for each of up to 64 numbers, the first in the lowest: whether `test` holds for it. That takes and
// returns a vector. It reads on to a multiple of 16.
template <class Number, class Test>
[[gnu::always_inline]] inline Bits places_where(std::span<const Number> numbers, Test test) {
  using Vector [[gnu::vector_size(16)]] = Number;
  using Halves [[gnu::vector_size(16)]] = std::uint64_t;
  constexpr unsigned lanes = sizeof(Vector) / sizeof(Number);
  Bits places = 0;
  for (std::size_t first = 0; first < numbers.size(); first += 16) {
    Vector found{};
#pragma GCC unroll 4
    for (unsigned i = 0; i < 16; i += lanes) {
      Vector some;
      Vector bits{};
#pragma GCC unroll 8
      for (unsigned lane = 0; lane < lanes; ++lane) bits[lane] = static_cast<Number>(1U << (i + lane));
      __builtin_memcpy(&some, numbers.data() + first + i, sizeof some);
      found |= reinterpret_cast<Vector>(test(some)) & bits;
    }
    std::uint64_t joined = reinterpret_cast<Halves>(found)[0] | reinterpret_cast<Halves>(found)[1];
    joined |= joined >> 32;
    places |= Bits{static_cast<std::uint16_t>(joined | joined >> 16)} << first;
  }
  return places & first_bits(static_cast<std::int64_t>(numbers.size()));
}

// The accesses that are being served, 64 at most.
class Sifted {
 public:
  Position begin = 0;
  std::span<const Page> pages;  // May be read a little past their end.
  bool are_counted = false;     // Their hits have been added to the marks in advance.

  void start(Position first, std::span<const Page> next_pages) {
    begin = first;
    pages = next_pages;
    noted_ = false;
  }

  // Calls `also(index, page)` for each.
  template <class Also>
  [[gnu::always_inline]] void note_pages(Also also) {
    const Position start = begin;
    const Page* const first = pages.data();
#pragma GCC unroll 8
    for (std::size_t i = 0, count = pages.size(); i < count; ++i) {
      const Page page = first[i];
      also(i, page);
      latest_[page % latest_.size()] = static_cast<LowPosition>(start + i);
    }
    noted_ = true;
  }
  [[nodiscard]] bool is_noted() const { return noted_; }
  [[gnu::noinline]] void note_pages() {
    note_pages([](std::size_t /*index*/, Page /*page*/) {});
  }

  // Once they are noted: true for each of `pages`, and for a few others.
  [[nodiscard]] bool may_have(Page page) const {
    return static_cast<std::uint16_t>(latest(page) - begin) < window_length;
  }
  // Likewise for those from this position on.
  [[nodiscard]] bool may_come(Page page, Position from) const {
    return static_cast<std::uint16_t>(latest(page) - from) < window_length;
  }

  // Its accesses after this position. Were either of these two inlined, the compiler would start on it ahead
  // of a policy's loop, whether it is needed or not.
  [[nodiscard, gnu::noinline, gnu::pure]] Bits places_after(Page page, Position position) const {
    return places_of(page) & ~Bits{1} << (position - begin);
  }
  [[nodiscard, gnu::noinline, gnu::pure]] bool comes_between(Page page, Position after,
                                                             Position until) const {
    const Bits so_far = places_of(page) & first_bits(static_cast<std::int64_t>(until - begin + 1));
    return so_far >> (std::max(after + 1, begin) - begin) != 0;
  }

 private:
  enum class LowPosition : std::uint16_t {};

  [[nodiscard]] Position latest(Page page) const {
    return static_cast<Position>(latest_[page % latest_.size()]);
  }
  [[nodiscard]] Bits places_of(Page page) const {
    return places_where(pages, [page](auto some) { return some == page; });
  }

  bool noted_ = false;
  std::array<LowPosition, 4096> latest_{};  // Of the pages with these low bits.
};

}  // namespace arcsweep::detail
