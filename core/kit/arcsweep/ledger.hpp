#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <arcsweep/basics.hpp>
#include <arcsweep/errors.hpp>

namespace arcsweep {

struct Access {
  Page page;
  bool write;
  std::uint8_t priority;  // 0 is the highest.
  // The room that the page takes, or would take: 1 where c counts objects, else the bytes with which it
  // entered.
  std::uint64_t size;
  std::uint64_t bytes;  // Of this request, in either unit.
  // How many accesses came before, not counting those that were turned away before the policy saw them.
  Position position;
};

struct TimedAccess : Access {
  std::int64_t time_ns;  // The trace's own, which may step back, or round(position * 1e9 / rate).
};

// A number from 0 to 255 that a policy may keep for each page, at no cost: a reference bit, or a small count.
using Mark = unsigned;

namespace detail {

// Neither is a char, which the compiler must assume to alias all of a policy's state.
enum class Residence : std::uint8_t { absent = 0, clean = 1, dirty = 3 };
enum class MarkByte : std::uint8_t {};

struct PageState {
  Residence residence;
  MarkByte mark;
};

// The arrays by page that an access is likely to touch. The trace tells which pages come next, and so does
// a queue, so their entries can be on their way from memory before they are needed.
class Prefetcher {
 public:
  void watch(const void* entries, std::size_t entry_bytes, std::uint64_t pages) {
    if (entry_bytes * pages >= always_cached_bytes && count_ < arrays_.size())
      arrays_[count_++] = {static_cast<const std::byte*>(entries), entry_bytes};
  }

  // Unless it is inlined at once, GCC takes this function for one without effect and drops the call.
  [[gnu::always_inline]] void fetch(Page page) const {
    for (std::size_t i = 0; i < count_; ++i) __builtin_prefetch(arrays_[i].first + page * arrays_[i].stride);
  }

 private:
  static constexpr std::size_t always_cached_bytes = 512 << 10;

  struct Array {
    const std::byte* first;
    std::size_t stride;
  };

  std::size_t count_ = 0;
  std::array<Array, 6> arrays_{};
};

// Decides which misses a policy gets to see.
class Gate {
 public:
  virtual ~Gate() = default;
  virtual bool admits(Page page, std::uint64_t bytes) = 0;
};

// The ledger as the program sees it. Hits are not counted: they are the accesses that remain.
struct Books {
  PageState* states = nullptr;  // Caches that share a pass interleave theirs.
  std::size_t stride = 1;
  std::uint64_t* sizes = nullptr;  // By page, where c counts bytes.
  std::uint64_t footprint = 0;
  std::uint64_t capacity = 0;
  std::uint64_t used = 0;
  Gate* gate = nullptr;
  std::uint64_t turned_away = 0;
  unsigned outcomes = 0;  // Of the current access.

  std::uint64_t insertions = 0;
  std::uint64_t bypasses = 0;
  std::uint64_t write_hits = 0;
  std::uint64_t evictions = 0;
  std::uint64_t dirty_evictions = 0;
  std::uint64_t missed_bytes = 0;
  std::uint64_t written_bytes = 0;
  std::size_t served_by = 0;  // For the current access: 0 for a miss, or 1 + the tier that hit.

  Prefetcher prefetcher;

  [[nodiscard]] PageState& state(Page page) const { return states[page * stride]; }
};

}  // namespace detail

// Knows which pages are resident and dirty, counts what a policy does, and holds it to the rules. For each
// access the policy calls exactly one of hit, insert and bypass, and evict for each page that leaves. It may
// insert before it evicts, but must be within c when the access ends.
class Ledger {
 public:
  explicit Ledger(detail::Books& books) : books_(books) {}

  [[nodiscard]] bool holds(Page page) const { return books_.state(page).residence != Residence::absent; }
  // c, and what is resident: objects, or bytes.
  [[nodiscard]] std::uint64_t capacity() const { return books_.capacity; }
  [[nodiscard]] std::uint64_t used() const { return books_.used; }
  [[nodiscard]] bool fits(const Access& access) const { return used() + access.size <= capacity(); }
  // Of a page that is resident, or being accessed.
  [[nodiscard]] std::uint64_t size_of(Page page) const {
    return books_.sizes == nullptr ? 1 : books_.sizes[page];
  }

  // For a page that the policy will look at soon, such as a sampled one. The accessed page, and those at the
  // ends of queues and lists, are prefetched without asking.
  [[gnu::always_inline]] void prefetch(Page page) const { books_.prefetcher.fetch(page); }

  // Every page has a mark, resident or not. It starts as 0, and insert and evict clear it.
  [[nodiscard]] Mark mark(Page page) const { return static_cast<Mark>(books_.state(page).mark); }
  void set_mark(Page page, Mark mark) {
    detail::require(mark <= 255, "it set a mark above 255");
    books_.state(page).mark = static_cast<detail::MarkByte>(mark);
  }

  void hit(const Access& access, std::size_t tier = 0) {
    detail::require(holds(access.page), "it reported a hit on a page that is not resident");
    note(1 + tier);
    if (!access.write) return;
    books_.state(access.page).residence = Residence::dirty;
    ++books_.write_hits;
    books_.written_bytes += access.bytes;
  }

  void insert(const Access& access) {
    miss(access);
    books_.state(access.page) = {access.write ? Residence::dirty : Residence::clean, {}};
    if (books_.sizes != nullptr) books_.sizes[access.page] = access.size;
    books_.used += access.size;
    ++books_.insertions;
    books_.written_bytes += access.bytes;
  }

  void bypass(const Access& access) {
    miss(access);
    ++books_.bypasses;
  }

  void evict(Page page) {
    detail::require(page < books_.footprint && holds(page), "it evicted a page that is not resident");
    books_.dirty_evictions += books_.state(page).residence == Residence::dirty ? 1 : 0;
    books_.state(page) = {};
    books_.used -= size_of(page);
    ++books_.evictions;
  }

 private:
  using Residence = detail::Residence;

  void note(std::size_t served_by) {
    ++books_.outcomes;
    books_.served_by = served_by;
  }

  void miss(const Access& access) {
    detail::require(!holds(access.page), "it reported a miss on a page that is resident");
    note(0);
    books_.missed_bytes += access.bytes;
  }

  detail::Books& books_;
};

}  // namespace arcsweep
