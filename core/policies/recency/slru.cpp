// Segmented LRU. R. Karedla, J. S. Love and B. G. Wherry, "Caching Strategies to Improve Disk System
// Performance", IEEE Computer 1994; with any number of segments as in Q. Huang et al., "An Analysis of
// Facebook Photo Caching", SOSP 2013. Each hit lifts an object by one segment, and evictions come from the
// lowest.
#include <algorithm>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Slru {
 public:
  using Entry = detail::SizedPage;

  explicit Slru(const Setup& setup)
      : top_(static_cast<Segment>(setup.settings.whole("segments") - 1)),
        share_(setup.size / (top_ + 1)),
        top_order_(setup),
        lower_(setup) {}

  static constexpr bool needs_recency = true;
  // A page's mark is its segment. The top one is in the order of use, so `access` sees no hit there.
  [[nodiscard]] Mark settled() const { return top_; }

  void access(const Access& access, Ledger& ledger) {
    if (ledger.holds(access.page)) {
      const Segment found = ledger.mark(access.page);
      ledger.hit(access);
      lower_.remove(access.page, access.size, found);
      push(found + 1, {access.page, access.size}, ledger);
      return settle(found + 1, ledger);
    }
    if (access.size > share_) return ledger.bypass(access);
    for (Segment lowest = 0; !ledger.fits(access);) {
      while (size(lowest) == 0) ++lowest;
      ledger.evict(pop(lowest, ledger).page);
    }
    ledger.insert(access);
    push(lowest_with_room(access.size), {access.page, access.size}, ledger);
  }

 private:
  using Segment = Mark;

  [[nodiscard]] std::uint64_t size(Segment segment) const {
    return segment == top_ ? top_size_ : lower_.size(segment);
  }

  void push(Segment segment, Entry entry, Ledger& ledger) {
    ledger.set_mark(entry.page, segment);
    if (segment == top_) {
      top_size_ += entry.size;
    } else {
      lower_.push_findable(entry, segment);
    }
  }

  Entry pop(Segment segment, Ledger& ledger) {
    if (segment != top_) {
      ledger.prefetch(lower_.upcoming(segment));
      return lower_.pop(segment);
    }
    const Page page = top_order_.pop(ledger);
    top_size_ -= ledger.size_of(page);
    return {page, ledger.size_of(page)};
  }

  [[nodiscard]] Segment lowest_with_room(std::uint64_t needed) const {
    for (Segment segment = 0; segment <= top_; ++segment) {
      if (size(segment) + needed <= share_) return segment;
    }
    return 0;
  }

  // A segment passes on its oldest objects in order, so each may finish before the one below begins.
  void settle(Segment segment, Ledger& ledger) {
    for (; size(segment) > share_ && segment > 0; --segment) {
      while (size(segment) > share_) push(segment - 1, pop(segment, ledger), ledger);
    }
    while (segment == 0 && size(0) > share_) ledger.evict(pop(0, ledger).page);
  }

  Segment top_;
  std::uint64_t share_;
  std::uint64_t top_size_ = 0;
  RecencyOrder top_order_;
  detail::GappedQueues<Entry, 255> lower_;
};

void check_slru(Settings& settings, const Scale& scale) {
  settings.set("segments", std::min(settings.number("segments"), static_cast<double>(scale.size)));
}

Demand slru_demand(const Settings& /*settings*/, const Scale& scale) {
  return {30 * static_cast<double>(scale.trace.accesses),
          detail::GappedQueues<Slru::Entry>::bytes(scale, scale.size)};
}

}  // namespace

Policy slru_policy() {
  return {
      .name = "slru",
      .summary = "Segmented LRU: each hit lifts an object into the next of several LRU lists",
      .parameters = {{"segments", Kind::integer, "4", "Number of lists, which share c equally", "1", "255"}},
      .units = Units::objects_or_bytes,
      .rules = rules<Slru>,
      .demand = slru_demand,
      .check = check_slru};
}

}  // namespace arcsweep
