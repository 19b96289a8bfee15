#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include <arcsweep/basics.hpp>

// What lies behind a Ledger.
namespace arcsweep::detail {

// Neither is a char, which the compiler must assume to alias all of a policy's state.
enum class Residence : std::uint8_t { absent = 0, clean = 1, dirty = 3 };
enum class MarkByte : std::uint8_t {};

struct PageState {
  Residence residence;
  MarkByte mark;

  [[nodiscard]] constexpr std::uint16_t bits() const { return std::bit_cast<std::uint16_t>(*this); }
};

// Set in a state before it is compared: a page is settled whether it is dirty or not.
inline constexpr std::uint16_t dirty_bit = PageState{Residence::dirty, {}}.bits() ^ PageState {
  Residence::clean, {}
}.bits();

// The accesses that a Sifter has just seen.
class Sifted {
 public:
  Position begin = 0;
  std::span<const Page> pages;

  void forget() { round_ = static_cast<Round>(static_cast<unsigned>(round_) + 1); }
  void note(Page page) { rounds_[page % rounds_.size()] = round_; }
  // True for each of `pages`, and for a few others.
  [[nodiscard]] bool may_have(Page page) const { return rounds_[page % rounds_.size()] == round_; }

 private:
  enum class Round : std::uint8_t {};

  Round round_{};
  std::array<Round, 8192> rounds_{};
};

// The arrays by page that an access is likely to touch. The trace tells which pages come next, and so does
// a queue, so their entries can be on their way from memory before they are needed.
class Prefetcher {
 public:
  explicit Prefetcher(bool needed = false) : room_(needed ? most_arrays : 0) {}

  [[nodiscard]] bool is_needed() const { return room_ != 0; }

  void watch(const void* entries, std::size_t entry_bytes) {
    if (count_ < room_) arrays_[count_++] = {reinterpret_cast<std::uintptr_t>(entries), entry_bytes};
  }

  // Unless it is inlined at once, GCC takes this function for one without effect and drops the call.
  [[gnu::always_inline]] void fetch(Page page) const {
    if (count_ == 0) return;
    fetch(0, page);
    for (std::size_t i = 1; i < count_; ++i) fetch(i, page);
  }

  // For the pages whose bits are set. The first array is that of the states, which a Sifter has just read.
  [[gnu::always_inline]] void fetch_all_but_states(const Page* pages, std::uint64_t bits) const {
    for (std::size_t i = 1; i < count_; ++i) {
      for (std::uint64_t left = bits; left != 0; left &= left - 1) fetch(i, pages[std::countr_zero(left)]);
    }
  }

 private:
  static constexpr std::size_t most_arrays = 6;

  struct Array {
    std::uintptr_t first;
    std::size_t stride;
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
  // For a policy with a settled mark: the bits of a dirty page that has it.
  std::uint16_t settled = 0;
  const Sifted* sifted = nullptr;
  bool has_order = false;  // The policy has a RecencyOrder.

  Totals totals;
  std::uint64_t turned_away = 0;
  std::uint64_t bypasses = 0;
  std::uint64_t bypassed_bytes = 0;
  std::uint64_t write_hits = 0;
  std::uint64_t write_hit_bytes = 0;
  std::uint64_t dirty_evictions = 0;
};

}  // namespace arcsweep::detail
