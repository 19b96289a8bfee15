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
  explicit Slru(const Setup& setup)
      : top_(static_cast<Segment>(setup.settings.whole("segments") - 1)),
        share_(setup.size / (top_ + 1)),
        segments_(setup, top_ + 1) {}

  void access(const Access& access, Ledger& ledger) {
    if (ledger.holds(access.page)) {
      ledger.hit(access);
      const Segment found = segments_.list_of(access.page);
      segments_.move(std::min(found + 1, top_), access.page);
      if (found != top_) settle(found + 1, ledger);
      return;
    }
    if (access.size > share_) return ledger.bypass(access);
    for (Segment lowest = 0; !ledger.fits(access);) {
      while (segments_.empty(lowest)) ++lowest;
      ledger.evict(segments_.pop(lowest));
    }
    segments_.push(lowest_with_room(access.size), access.page);
    ledger.insert(access);
  }

 private:
  using Segment = PageLists::List;

  [[nodiscard]] Segment lowest_with_room(std::uint64_t size) const {
    for (Segment segment = 0; segment <= top_; ++segment) {
      if (segments_.size(segment) + size <= share_) return segment;
    }
    return 0;
  }

  // A segment passes on its oldest objects in order, so each may finish before the one below begins.
  void settle(Segment segment, Ledger& ledger) {
    for (; segments_.size(segment) > share_ && segment > 0; --segment) {
      while (segments_.size(segment) > share_) segments_.push(segment - 1, segments_.pop(segment));
    }
    while (segment == 0 && segments_.size(0) > share_) ledger.evict(segments_.pop(0));
  }

  Segment top_;
  std::uint64_t share_;
  PageLists segments_;
};

void check_slru(Settings& settings, const Scale& scale) {
  settings.set("segments", std::min(settings.number("segments"), static_cast<double>(scale.size)));
}

}  // namespace

Policy slru_policy() {
  return {
      .name = "slru",
      .summary = "Segmented LRU: each hit lifts an object into the next of several LRU lists",
      .parameters = {{"segments", Kind::integer, "4", "Number of lists, which share c equally", "1", "255"}},
      .units = Units::objects_or_bytes,
      .rules = rules<Slru>,
      .demand = per_access_demand<15, PageLists::bytes_per_page>,
      .check = check_slru};
}

}  // namespace arcsweep
