#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/replay/page_lists.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {

// What CAR and CART share: the clocks T1 and T2, whose hands point at their oldest pages, the history lists
// B1 and B2, and p, the target size of T1.
class TwoClocks {
 public:
  static constexpr int bytes_per_page = PageLists::bytes_per_page + 2;

  explicit TwoClocks(const Setup& setup)
      : c(static_cast<std::int64_t>(setup.size)),
        lists(setup.trace.shape.footprint, 4),
        bits(setup.trace.shape.footprint) {}

  [[nodiscard]] double target() const { return p; }

 protected:
  enum : PageLists::List { t1, t2, b1, b2 };

  struct Bits {
    bool referenced = false;
    bool long_term = false;  // CART's filter bit.
  };

  [[nodiscard]] std::int64_t size(PageLists::List list) const {
    return static_cast<std::int64_t>(lists.size(list));
  }
  [[nodiscard]] bool full() const { return size(t1) + size(t2) == c; }
  [[nodiscard]] bool t1_at_target() const { return static_cast<double>(size(t1)) >= std::max(1.0, p); }

  // Whether the access is a hit, which only sets the page's reference bit.
  bool hit(const Access& access, Ledger& ledger) {
    if (lists.list_of(access.page) > t2) return false;
    bits[access.page].referenced = true;
    ledger.hit(access);
    return true;
  }

  // Moves p in favour of the history list that was hit, the further the smaller it is beside `weight` pages.
  void adapt(PageLists::List history, std::int64_t weight) {
    const double step = std::max(1.0, static_cast<double>(weight) / static_cast<double>(size(history)));
    p = history == b1 ? std::min(p + step, static_cast<double>(c)) : std::max(p - step, 0.0);
  }

  // Evicts the page under a clock's hand into its history list.
  Page demote(PageLists::List clock) {
    const Page page = lists.pop(clock);
    lists.push(clock == t1 ? b1 : b2, page);
    return page;
  }

  std::int64_t c;
  double p = 0;
  PageLists lists;
  std::vector<Bits> bits;
};

}  // namespace arcsweep
