// ARC. N. Megiddo and D. S. Modha, "ARC: A Self-Tuning, Low Overhead Replacement Cache", FAST 2003, figure 4.
// FRC is the same with p fixed.
//
// T1 holds the pages seen once lately and T2 those seen again. B1 and B2 are their ghosts: pages that were
// evicted, and are only remembered. A hit in a ghost list moves p, the target size of T1, in its favour.
//
// This file serves caches sized in bytes, and those behind an admission. stretches/ and lanes/ give the same
// counts faster for all others.
#include <algorithm>

#include <arcsweep/policy.hpp>

#include "core/policies/arc/arc_parameters.hpp"
#include "core/policies/arc/stretches/arc_stretches.hpp"

namespace arcsweep {
namespace {

class Arc {
 public:
  explicit Arc(const Setup& setup)
      : limits_(setup.settings, setup.size), p_(limits_.p_init), lists_(setup, 4) {}

  void access(const Access& x, Ledger& ledger) {
    switch (lists_.list_of(x.page)) {
      case t1:
      case t2:  // Case I: a cache hit.
        lists_.move(t2, x.page);
        return ledger.hit(x);
      case b1:  // Case II: T1 was too small.
        p_ = std::min(limits_.p_max, p_ + step(x, b1, b2));
        return fetch_into_t2(x, false, ledger);
      case b2:  // Case III: T2 was too small.
        p_ = std::max(0.0, p_ - step(x, b2, b1));
        return fetch_into_t2(x, true, ledger);
      default:  // Case IV: x is in none of the lists.
        return fetch_into_t1(x, ledger);
    }
  }

  [[nodiscard]] double target() const { return p_; }

 private:
  enum : PageLists::List { t1, t2, b1, b2 };

  [[nodiscard]] std::int64_t size(PageLists::List list) const {
    return static_cast<std::int64_t>(lists_.size(list));
  }

  // The paper's delta: by default max(1, |other| / |own|), for each unit of x's size.
  double step(const Access& x, PageLists::List own, PageLists::List other) {
    return static_cast<double>(x.size) *
           limits_.delta(size(own), size(other), {p_, size(t1), size(t2), size(b1), size(b2)});
  }

  void fetch_into_t2(const Access& x, bool x_in_b2, Ledger& ledger) {
    while (!ledger.fits(x)) replace(x_in_b2, ledger);
    lists_.move(t2, x.page);
    ledger.insert(x);
  }

  void fetch_into_t1(const Access& x, Ledger& ledger) {
    const auto z = static_cast<std::int64_t>(x.size);
    // Case A: L1, which is T1 and B1, is full. The paper's l1_max is c.
    while (size(t1) + size(b1) + z > limits_.l1_max && size(t1) + size(b1) > 0) {
      if (lists_.empty(b1)) {
        ledger.evict(lists_.pop(t1));
      } else {
        lists_.pop(b1);
      }
    }
    // Case B: the four lists are full.
    while (size(t1) + size(t2) + size(b1) + size(b2) + z > 2 * limits_.c)
      lists_.pop(lists_.empty(b2) ? b1 : b2);
    while (!ledger.fits(x)) replace(false, ledger);
    lists_.push(t1, x.page);
    ledger.insert(x);
  }

  // REPLACE: the LRU page of T1 if that exceeds its target, else that of T2, becomes a ghost.
  void replace(bool x_in_b2, Ledger& ledger) {
    const auto t1_size = static_cast<double>(size(t1));
    const bool from_t1 = t1_size > 0 && (t1_size > p_ || (x_in_b2 && t1_size == p_) || lists_.empty(t2));
    const Page victim = lists_.pop(from_t1 ? t1 : t2);
    lists_.push(from_t1 ? b1 : b2, victim);
    ledger.evict(victim);
  }

  ArcLimits limits_;
  double p_;
  PageLists lists_;
};

}  // namespace

Policy arc_policy() {
  return {.name = "arc",
          .summary = "Adaptive replacement cache: recency and frequency lists, balanced by their ghosts",
          .parameters = arc_parameters(),
          .units = Units::objects_or_bytes,
          .rules = rules<Arc>,
          .demand = per_access_demand<70, PageLists::bytes_per_page>,
          .simplify = clamp_p_init,
          .shortcut = &arc_by_stretches};
}

Policy frc_policy() {
  Policy policy = arc_policy();
  policy.name = "frc";
  policy.summary = "Fixed replacement cache: ARC with a p that never moves";
  policy.parameters = {{"p", Kind::pages, "c/2", "Target size of T1", "0", "c"}};
  policy.simplify = nullptr;
  return policy;
}

}  // namespace arcsweep
