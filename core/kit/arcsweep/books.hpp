#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include <arcsweep/basics.hpp>
#include <arcsweep/position_set.hpp>

// What lies behind a Ledger.
namespace arcsweep::detail {

// Whether a page is resident and dirty, and its mark in the high byte. It is no char, which the compiler must
// assume to alias all of a policy's state. It is always stored whole, since loading it after a store of one
// half would stall.
enum class PageState : std::uint16_t {};

inline constexpr unsigned resident_bit = 1;
inline constexpr unsigned dirty_bit = 2;
inline constexpr unsigned mark_shift = 8;

constexpr unsigned bits_of(PageState state) { return static_cast<unsigned>(state); }
// Those of a clean page with this mark. A page is settled whether it is dirty or not.
constexpr unsigned resident_with(unsigned mark) { return resident_bit | mark << mark_shift; }

// A bit for each of up to 64 numbers, the first in the lowest: whether it equals `wanted` in all but the
// `ignored` bits. It reads on to a multiple of 16.
template <class Number>
[[gnu::always_inline]] inline Bits places_equal(std::span<const Number> numbers, Number wanted,
                                                Number ignored = 0) {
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
      found |= reinterpret_cast<Vector>((some | ignored) == static_cast<Number>(wanted | ignored)) & bits;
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

  void start(Position first, std::span<const Page> next_pages) {
    begin = first;
    pages = next_pages;
    round_ = static_cast<Round>(static_cast<unsigned>(round_) + 1);
    noted_ = false;
  }

  // Calls `also(index, page)` for each.
  template <class Also>
  [[gnu::always_inline]] void note_pages(Also also) {
    const Round round = round_;
    const Page* const first = pages.data();
#pragma GCC unroll 8
    for (std::size_t i = 0, count = pages.size(); i < count; ++i) {
      const Page page = first[i];
      also(i, page);
      rounds_[page % rounds_.size()] = round;
    }
    noted_ = true;
  }
  [[nodiscard]] bool is_noted() const { return noted_; }
  [[gnu::noinline]] void note_pages() {
    note_pages([](std::size_t /*index*/, Page /*page*/) {});
  }

  // Once they are noted: true for each of `pages`, and for a few others.
  [[nodiscard]] bool may_have(Page page) const { return rounds_[page % rounds_.size()] == round_; }

  // A bit for each access to this page, the first in the lowest.
  [[nodiscard, gnu::noinline, gnu::pure]] Bits places_of(Page page) const {
    return places_equal(pages, page);
  }

 private:
  enum class Round : std::uint8_t {};

  bool noted_ = false;
  Round round_{};
  std::array<Round, 8192> rounds_{};
};

// The arrays by page that an access is likely to touch. The trace tells which pages come next, and so does
// a queue, so their entries can be on their way from memory before they are needed.
class Prefetcher {
 public:
  explicit Prefetcher(bool needed = false) : room_(needed ? most_arrays : 1) {}

  [[nodiscard]] bool is_needed() const { return room_ > 1; }

  // The first array is that of the states. One is `shared` if it is interleaved with those of other points.
  void watch(const void* entries, std::size_t stride_bytes, bool shared = false) {
    if (count_ < room_) arrays_[count_++] = {reinterpret_cast<std::uintptr_t>(entries), stride_bytes, shared};
  }

  // Unless it is inlined at once, GCC takes this function for one without effect and drops the call.
  [[gnu::always_inline]] void fetch(Page page) const {
    fetch(0, page);
    if (count_ == 1) return;
    fetch(1, page);
    if (count_ > 2) [[unlikely]] {
      for (std::size_t i = 2; i < count_; ++i) fetch(i, page);
    }
  }

  [[gnu::always_inline]] void fetch_state(Page page) const { fetch(0, page); }

  // For the pages whose bits are set: a point's `own`, and those that it fetches for its `neighbours` too.
  [[gnu::always_inline]] void fetch_all_but_states(const Page* pages, Bits own, Bits neighbours) const {
    for (std::size_t i = 1; i < count_; ++i) {
      for (Bits left = arrays_[i].shared ? neighbours : own; left != 0; left &= left - 1)
        fetch(i, pages[std::countr_zero(left)]);
    }
  }

 private:
  static constexpr std::size_t most_arrays = 6;

  struct Array {
    std::uintptr_t first;
    std::size_t stride;
    bool shared;
  };

  // In integers, since the page need not exist.
  [[gnu::always_inline]] void fetch(std::size_t array, Page page) const {
    __builtin_prefetch(reinterpret_cast<const void*>(arrays_[array].first + page * arrays_[array].stride));
  }

  std::size_t count_ = 0;
  std::array<Array, most_arrays> arrays_{};
  std::size_t room_;
};

// Decides which misses a policy gets to see.
class Gate {
 public:
  virtual ~Gate() = default;
  virtual bool admits(Page page, std::uint64_t bytes) = 0;
};

// What a ledger counts. Hits are the accesses that remain.
struct Totals {
  std::uint64_t used = 0;
  std::uint64_t insertions = 0;
  std::uint64_t inserted_bytes = 0;
  std::uint64_t evictions = 0;
};

// The ledger as the program sees it.
struct Books {
  PageState* states = nullptr;  // Caches that share a pass interleave theirs.
  std::size_t stride = 1;
  std::uint64_t* sizes = nullptr;  // By page, where c counts bytes.
  std::uint64_t footprint = 0;
  std::uint64_t capacity = 0;
  Gate* gate = nullptr;
  Prefetcher prefetcher;
  Sifted* sifted = nullptr;  // For a policy with a settled mark.
  PositionSet outsiders{0};  // Accesses that left their page unsettled, which a RecencyOrder passes over.

  Totals totals;
  std::uint64_t turned_away = 0;
  std::uint64_t bypasses = 0;
  std::uint64_t bypassed_bytes = 0;
  std::uint64_t write_hits = 0;
  std::uint64_t write_hit_bytes = 0;
  std::uint64_t dirty_evictions = 0;
};

}  // namespace arcsweep::detail
