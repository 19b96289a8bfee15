#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include <arcsweep/basics.hpp>
#include <arcsweep/sifted.hpp>

// What lies behind a Ledger.
namespace arcsweep::detail {

// Whether a page is resident and dirty, and its mark in the low byte. It is no char, which the compiler must
// assume to alias all of a policy's state. It is always stored whole, since loading it after a store of one
// half would stall.
enum class PageState : std::uint16_t {};

inline constexpr unsigned most_mark = 0xff;
inline constexpr unsigned resident_bit = 0x100;
inline constexpr unsigned dirty_bit = 0x200;

constexpr unsigned bits_of(PageState state) { return static_cast<unsigned>(state); }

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
  Sifted* sifted = nullptr;                     // For a policy with a settled mark,
  const std::int16_t* states_before = nullptr;  // and by sifted access, at the stride of `states`.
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
