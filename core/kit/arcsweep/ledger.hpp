#pragma once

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
  [[nodiscard]] Mark mark(Page page) const { return state(page) >> detail::mark_shift; }
  void set_mark(Page page, Mark mark) {
    detail::require(mark <= 255, "it set a mark above 255");
    note_change(page);
    set_state(page, (state(page) & (detail::resident_bit | (plain_ ? 0 : detail::dirty_bit))) |
                        mark << detail::mark_shift);
    detail::require(!has_order_ || page == page_ || mark != settled_ || !holds(page),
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
    if (!plain_) books_.dirty_evictions += state(page) / detail::dirty_bit % 2;
    note_change(page);
    set_state(page, 0);
    totals_.used -= size_of(page);
    if (!plain_) ++totals_.evictions;
  }

 private:
  template <class P>
  friend class detail::DriverOf;
  friend class RecencyOrder;

  // The driver keeps its ledger in registers, and gives it constants that let the compiler drop whole
  // branches. The plain case counts objects, on a trace without writes.
  Ledger(detail::Books& books, bool plain, bool sifts, bool has_order, Mark settled)
      : books_(books),
        states_(books.states),
        stride_(sifts ? books.stride : 1),
        sizes_(plain ? nullptr : books.sizes),
        sifted_(books.sifted),
        capacity_(books.capacity),
        footprint_(books.footprint),
        totals_(books.totals),
        plain_(plain),
        sifts_(sifts),
        has_order_(has_order),
        settled_(settled) {}

  void close() {
    if (plain_) totals_.evictions = totals_.insertions - totals_.used;
    books_.totals = totals_;
  }

  [[nodiscard]] unsigned state(Page page) const { return detail::bits_of(states_[page * stride_]); }
  void set_state(Page page, unsigned bits) { states_[page * stride_] = static_cast<detail::PageState>(bits); }
  [[nodiscard]] bool is_settled(Page page) const {
    return (state(page) & ~(plain_ ? 0 : detail::dirty_bit)) == detail::resident_with(settled_);
  }

  // Before a page's state changes: if it was settled, its later accesses may have been sifted out. The
  // accessed page was not settled when it was sifted, or that was noted since.
  void note_change(Page page) {
    if (!sifts_ || !sifted_->may_have(page)) [[likely]]
      return;
    if (page != page_ && mark(page) == settled_)
      unserved_ |= sifted_->places_of(page) & ~detail::Bits{1} << index_;
  }

  [[nodiscard]] Position trace_position() const { return sifted_->begin + index_; }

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
  bool plain_;
  bool sifts_;
  bool has_order_;  // The policy has a RecencyOrder.
  Mark settled_;
  detail::Bits unserved_ = 0;  // Those of the sifted accesses that the policy is yet to see.

  // Of the current access.
  Page page_ = no_page;
  std::size_t index_ = 0;  // Among the sifted accesses.
  unsigned outcomes_ = 0;
  bool inserted_ = false;
  std::uint8_t served_by_ = 0;  // 0 for a miss, or 1 + the tier that hit.
};

}  // namespace arcsweep
