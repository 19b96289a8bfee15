#pragma once

#include <algorithm>
#include <cstdint>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// What CAR and CART share: the clocks T1 and T2, whose hands point at their oldest pages, the history lists
// B1 and B2, and p, the target size of T1.
class TwoClocks {
 public:
  static constexpr int bytes_per_page = PageLists::bytes_per_page + 2;

  explicit TwoClocks(const Setup& setup)
      : c(static_cast<std::int64_t>(setup.size)), lists(setup, 4), bits(setup) {}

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
  [[nodiscard]] bool t1_at_target() const { return static_cast<double>(size(t1)) >= std::max(1.0, p); }

  // One access. The policies differ in three steps of a miss: replace, replace_history and insert.
  template <class Steps>
  void serve(Steps& steps, const Access& access, Ledger& ledger) {
    const PageLists::List found = lists.list_of(access.page);
    if (found == t1 || found == t2) {
      bits[access.page].referenced = true;
      ledger.hit(access);
      return;
    }
    if (size(t1) + size(t2) == c) {
      ledger.evict(steps.replace());
      if (found == PageLists::none) steps.replace_history();
    }
    steps.insert(access.page, found);
    ledger.insert(access);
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
  PageArray<Bits> bits;
};

}  // namespace arcsweep
