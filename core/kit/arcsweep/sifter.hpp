#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include <arcsweep/ledger.hpp>

namespace arcsweep::detail {

// Finds, among the next accesses, those that a policy must see: all but the reads of settled pages. It does
// so for several points at once, whose states of a page lie side by side, and with no branch, so that the
// waits for memory overlap.
//
// Serving an access may unsettle a page that comes later. The sifter therefore notes the pages that it has
// seen, the ledger looks there whenever it changes a settled page, and has that page's accesses served after
// all.
class Sifter {
 public:
  static constexpr std::size_t most_accesses = 64;
  // Their states of a page fill one cache line.
  static constexpr std::size_t most_points = 32;
  // So many states are compared in one step. Books::stride is 1, or a multiple of this.
  static constexpr std::size_t states_in_vector = 8;

  explicit Sifter(const Books& first) : states_(first.states), stride_(first.stride) {}

  void add(Books& books, Mark settled) {
    require(settled <= 255, "its settled mark is above 255");
    settled_[points_++] = static_cast<std::uint16_t>(resident_with(settled) | dirty_bit);
    books.sifted = &seen_;
  }

  // For accesses that are all served.
  void pass(Position begin, std::span<const Page> pages) { seen_.start(begin, pages); }

  // `writes` is null if there are none.
  [[gnu::noinline]] void sift(Position begin, std::span<const Page> pages, const std::uint8_t* writes) {
    writes_ = 0;
    for (std::size_t i = pages.size(); writes != nullptr && i-- > 0;) writes_ = 2 * writes_ + writes[i];
    seen_.start(begin, pages);
    if (stride_ == 1) return sift_one();
    seen_.note_pages();
    for (std::size_t point = 0; point < points_; point += states_in_vector) sift_vector(point);
  }

  // A bit for each access, the first in the lowest.
  [[nodiscard]] Bits unsettled(std::size_t point) const { return unsettled_[point] | writes_; }
  // The first of each eight points prefetches for all, whose entries share a cache line. The others get 0.
  [[nodiscard]] Bits unsettled_nearby(std::size_t point) const {
    Bits any = 0;
    for (std::size_t k = 0; k < states_in_vector && point % states_in_vector == 0 && point + k < points_; ++k)
      any |= unsettled_[point + k];
    return any;
  }

 private:
  using Vector [[gnu::vector_size(states_in_vector * sizeof(PageState))]] = std::uint16_t;
  static constexpr std::size_t bits_in_lane = 16;

  void sift_one() {
    seen_.note_pages([this, states = states_](std::size_t index, Page page) {
      gathered_[index] = static_cast<std::uint16_t>(states[page]);
    });
    const std::size_t count = seen_.pages.size();
    unsettled_[0] = first_bits(static_cast<std::int64_t>(count)) &
                    ~places_equal<std::uint16_t>({gathered_.data(), count}, settled_[0], dirty_bit);
  }

  void sift_vector(std::size_t point) {
    const Vector settled = load(&settled_[point]);
    for (std::size_t k = 0; k < states_in_vector; ++k) unsettled_[point + k] = 0;
    for (std::size_t first = 0; first < seen_.pages.size(); first += bits_in_lane) {
      const std::size_t count = std::min(bits_in_lane, seen_.pages.size() - first);
      Vector bits{};
#pragma GCC unroll 4
      for (std::size_t i = first + count; i > first; --i) {
        const Vector states = load(&states_[seen_.pages[i - 1] * stride_ + point]);
        bits = bits + bits -
               reinterpret_cast<Vector>((states | std::uint16_t{dirty_bit}) !=
                                        settled);  // A true comparison is -1.
      }
      for (std::size_t k = 0; k < states_in_vector; ++k)
        unsettled_[point + k] |= std::uint64_t{bits[k]} << first;
    }
  }

  static Vector load(const void* from) {
    Vector vector;
    __builtin_memcpy(&vector, from, sizeof vector);
    return vector;
  }

  const PageState* states_;
  std::size_t stride_;
  std::size_t points_ = 0;
  std::array<std::uint16_t, most_points> settled_{};
  std::array<std::uint64_t, most_points> unsettled_{};
  std::array<std::uint16_t, most_accesses> gathered_{};
  std::uint64_t writes_ = 0;
  Sifted seen_;
};

}  // namespace arcsweep::detail
