#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include <arcsweep/ledger.hpp>

namespace arcsweep::detail {

// Finds, among the next accesses, those that a policy must see: all but the reads of settled pages. It does
// so for several points at once, whose states of a page lie side by side, and with no branch, so that the
// waits for memory overlap. For a policy that only counts hits it does that counting too, and leaves the
// misses.
//
// The policy may then change a page that comes later. The sifter therefore notes the pages that it has seen,
// and the ledger looks there, takes back what was counted in advance, and has those accesses served after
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
    require(settled <= most_mark, "its settled mark is above 255");
    books.sifted = &seen_;
    books.states_before = &before_[points_];
    settled_[points_++] = static_cast<State>(settled);
  }

  // For accesses that are all served.
  void pass(Position begin, std::span<const Page> pages) { seen_.start(begin, pages); }

  // `writes` is null if there are none. Only for a policy with an `order` must `outsiders` be found. It
  // prefetches the states of as many `upcoming` pages, which arrive while these are served.
  template <bool counts, bool order>
  [[gnu::noinline]] void sift(Position begin, std::span<const Page> pages, const std::uint8_t* writes,
                              const Page* upcoming) {
    upcoming_ = upcoming;
    writes_ = 0;
    for (std::size_t i = pages.size(); writes != nullptr && i-- > 0;) writes_ = 2 * writes_ + writes[i];
    seen_.start(begin, pages);
    seen_.are_counted = counts && writes == nullptr;
    if (seen_.are_counted) return sift_points<counts, order>();
    sift_points<false, order>();
  }

  // A bit for each access, the first in the lowest.
  [[nodiscard]] Bits unserved(std::size_t point) const { return unserved_[point] | writes_; }
  // Those that leave their page unsettled, unless serving them settles it.
  [[nodiscard]] Bits outsiders(std::size_t point) const {
    return seen_.are_counted ? outsiders_[point] : unserved_[point];
  }
  // The first of each eight points prefetches for all, whose entries share a cache line. The others get 0.
  [[nodiscard]] Bits unserved_nearby(std::size_t point) const {
    if (point % states_in_vector != 0) return 0;
    Bits any = 0;
    for (std::size_t k = point; k < std::min(points_, point + states_in_vector); ++k) any |= unserved_[k];
    return any;
  }

 private:
  using State = std::int16_t;
  using Vector [[gnu::vector_size(states_in_vector * sizeof(State))]] = State;
  using VectorBits [[gnu::vector_size(sizeof(Vector))]] = std::uint16_t;
  static constexpr std::size_t bits_in_lane = 16;

  // A resident page's mark, and above 255 for any other.
  template <class States>
  static States resident_mark(States states) {
    return (states & State{resident_bit | most_mark}) ^ State { resident_bit };
  }

  template <bool counts, bool order>
  void sift_points() {
    if (stride_ == 1) return sift_one<counts, order>();
    seen_.note_pages();
    for (std::size_t point = 0; point < points_; point += states_in_vector) sift_vector<counts, order>(point);
  }

  template <bool counts, bool order>
  void sift_one() {
    const State settled = settled_[0];
    seen_.note_pages([before = before_.data(), states = states_, upcoming = upcoming_, settled](
                         std::size_t index, Page page) {
      __builtin_prefetch(states + upcoming[index]);
      const unsigned state = bits_of(states[page]);
      before[index] = static_cast<State>(state);
      if (counts)
        states[page] =
            static_cast<PageState>(state + (state - resident_bit < static_cast<unsigned>(settled) ? 1 : 0));
    });
    const std::span<const State> before(before_.data(), seen_.pages.size());
    unserved_[0] = places_where(before, [&](Vector states) {
      return counts ? states < State{resident_bit} : resident_mark(states) != settled;
    });
    if (counts && order)
      outsiders_[0] = places_where(before, [&](Vector states) { return resident_mark(states) > settled; });
  }

  template <bool counts, bool order>
  void sift_vector(std::size_t point) {
    const Vector settled = load(&settled_[point]);
    const std::span<const Page> pages = seen_.pages;
    PageState* const all_states = states_ + point;
    State* before = &before_[point];
    const Page* upcoming = upcoming_;
    const std::size_t stride = stride_;
    for (std::size_t first = 0; first < pages.size(); first += bits_in_lane) {
      VectorBits unserved{};
      VectorBits outsiders{};
      VectorBits bit = VectorBits{} + 1;
#pragma GCC unroll 4
      for (const Page page : pages.subspan(first, std::min(bits_in_lane, pages.size() - first))) {
        __builtin_prefetch(all_states + *upcoming++ * stride);
        const Vector states = load(all_states + page * stride);
        const Vector marks =
            counts ? states ^ State { resident_bit } : resident_mark(states);  // None is dirty then.
        unserved |= bit & reinterpret_cast<VectorBits>(counts ? marks > State{most_mark} : marks != settled);
        if (counts && order) outsiders |= bit & reinterpret_cast<VectorBits>(marks > settled);
        bit += bit;
        if (!counts) continue;
        store(states, before);
        before += stride;
        store(states - (marks < settled), all_states + page * stride);  // A true comparison is -1.
      }
      add_lanes(unserved, first, &unserved_[point]);
      if (counts && order) add_lanes(outsiders, first, &outsiders_[point]);
    }
  }

  static void add_lanes(VectorBits bits, std::size_t first, Bits* by_point) {
    const Bits earlier = (Bits{1} << first) - 1;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < states_in_vector; ++k)
      by_point[k] = (by_point[k] & earlier) | Bits{bits[k]} << first;
  }

  static Vector load(const void* from) {
    Vector vector;
    __builtin_memcpy(&vector, from, sizeof vector);
    return vector;
  }
  static void store(Vector vector, void* to) { __builtin_memcpy(to, &vector, sizeof vector); }

  PageState* states_;
  std::size_t stride_;
  std::size_t points_ = 0;
  std::array<State, most_points> settled_{};
  std::array<Bits, most_points> unserved_{};
  std::array<Bits, most_points> outsiders_{};
  Bits writes_ = 0;
  const Page* upcoming_ = nullptr;
  alignas(64)
      std::array<State, most_accesses * most_points> before_{};  // Each access's states, as it found them.
  Sifted seen_;
};

}  // namespace arcsweep::detail
