#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <arcsweep/books.hpp>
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
template <class P>
class DriverOf;
}

// Knows which pages are resident and dirty, counts what a policy does, and holds it to the rules. For each
// access the policy calls exactly one of hit, insert and bypass, and evict for each page that leaves. It may
// insert before it evicts, but must be within c when the access ends. A ledger is valid for that call alone.
class Ledger {
 public:
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  [[nodiscard]] bool holds(Page page) const { return (state(page) & detail::resident_bit) != 0; }
  // c, and what is resident: objects, or bytes.
  [[nodiscard]] std::uint64_t capacity() const { return capacity_; }
  [[nodiscard]] std::uint64_t used() const { return totals_.used; }
  [[nodiscard]] bool fits(const Access& access) const { return used() + access.size <= capacity(); }
  // Of a page that is resident, or being accessed.
  [[nodiscard]] std::uint64_t size_of(Page page) const { return sizes_ == nullptr ? 1 : sizes_[page]; }

  // For a page that the policy will look at soon, such as a sampled one. The accessed page, and those at the
  // ends of queues and lists, are prefetched without asking.
  [[gnu::always_inline]] void prefetch(Page page) const { books_.prefetcher.fetch(page); }
  // Likewise, if all that it will touch is in the ledger.
  [[gnu::always_inline]] void prefetch_mark(Page page) const { books_.prefetcher.fetch_state(page); }

  // Every page has a mark, resident or not. It starts as 0, and insert and evict clear it.
  [[nodiscard]] Mark mark(Page page) const {
    if (style_.counts_hits) unsift(page);
    return state(page) & detail::most_mark;
  }
  void set_mark(Page page, Mark mark) {
    detail::require(mark <= detail::most_mark, "it set a mark above 255");
    unsift(page);
    set_state(page, (state(page) & (detail::resident_bit | (style_.plain ? 0 : detail::dirty_bit))) | mark);
    detail::require(!style_.has_order || page == page_ || mark != settled_ || !holds(page),
                    "it has a RecencyOrder, and gave the settled mark to a page that is not being accessed");
  }

  void hit(const Access& access, std::size_t tier = 0) {
    detail::require(holds(access.page), "it reported a hit on a page that is not resident");
    note_outcome(1 + tier);
    if (!access.write) return;
    set_state(access.page, state(access.page) | detail::dirty_bit);
    ++books_.write_hits;
    books_.write_hit_bytes += access.bytes;
  }

  void insert(const Access& access) {
    miss(access);
    set_state(access.page, detail::resident_bit | (access.write ? detail::dirty_bit : 0));
    if (sizes_ != nullptr) sizes_[access.page] = access.size;
    totals_.used += access.size;
    ++totals_.insertions;
    inserted_ = true;
  }

  void bypass(const Access& access) {
    miss(access);
    ++books_.bypasses;
    books_.bypassed_bytes += access.bytes;
  }

  void evict(Page page) {
    detail::require(page < footprint_ && holds(page), "it evicted a page that is not resident");
    if (!style_.plain) books_.dirty_evictions += state(page) / detail::dirty_bit % 2;
    unsift(page);
    set_state(page, 0);
    totals_.used -= size_of(page);
    if (!style_.plain) ++totals_.evictions;
  }

 private:
  template <class P>
  friend class detail::DriverOf;
  friend class RecencyOrder;

  // Constants, which let the compiler drop whole branches.
  struct Style {
    bool plain;  // It counts objects, on a trace without writes.
    bool sifts;
    bool has_order;  // The policy has a RecencyOrder.
    bool counts_hits;
  };

  // The driver keeps its ledger in registers.
  Ledger(detail::Books& books, Style style, Mark settled)
      : books_(books),
        states_(books.states),
        stride_(style.sifts ? books.stride : 1),
        sizes_(style.plain ? nullptr : books.sizes),
        sifted_(books.sifted),
        capacity_(books.capacity),
        footprint_(books.footprint),
        totals_(books.totals),
        style_(style),
        settled_(settled) {}

  void close() {
    if (style_.plain) totals_.evictions = totals_.insertions - totals_.used;
    books_.totals = totals_;
  }

  [[nodiscard]] unsigned state(Page page) const { return detail::bits_of(states_[page * stride_]); }
  void set_state(Page page, unsigned bits) const {
    states_[page * stride_] = static_cast<detail::PageState>(bits);
  }
  [[nodiscard]] bool is_settled(Page page) const {
    return (state(page) & ~(style_.plain ? 0 : detail::dirty_bit)) == (detail::resident_bit | settled_);
  }

  // Before a page's state changes, or a mark is read that may have been raised in advance: its later accesses
  // must be served, if they were sifted out. Those of the accessed page never are, unless it is settled.
  void unsift(Page page) const {
    if (!style_.sifts || !sifted_->may_come(page, trace_position_)) [[likely]]
      return;
    if (page == page_ || !(style_.counts_hits || is_settled(page))) return;
    const detail::Bits lost = sifted_->places_after(page, trace_position_) & ~unserved_;
    if (style_.counts_hits && lost != 0 && sifted_->are_counted)
      set_state(page, static_cast<unsigned>(books_.states_before[std::countr_zero(lost) * stride_]));
    unserved_ |= lost;
  }

  // What the driver does for a policy that counts hits.
  void count_hit(const Access& access) {
    set_state(access.page,
              state(access.page) + ((state(access.page) & detail::most_mark) < settled_ ? 1 : 0));
    hit(access);
  }

  void note_outcome(std::size_t served_by) {
    ++outcomes_;
    served_by_ = static_cast<std::uint8_t>(served_by);
  }

  void miss(const Access& access) {
    detail::require(!holds(access.page), "it reported a miss on a page that is resident");
    note_outcome(0);
  }

  detail::Books& books_;
  detail::PageState* states_;
  std::size_t stride_;
  std::uint64_t* sizes_;
  detail::Sifted* sifted_;
  std::uint64_t capacity_;
  std::uint64_t footprint_;
  detail::Totals totals_;
  Style style_;
  Mark settled_;
  mutable detail::Bits unserved_ = 0;  // Those of the sifted accesses that the policy is yet to see.

  // Of the current access.
  Page page_ = no_page;
  Position trace_position_ = 0;
  unsigned outcomes_ = 0;
  bool inserted_ = false;
  std::uint8_t served_by_ = 0;  // 0 for a miss, or 1 + the tier that hit.
};

}  // namespace arcsweep
