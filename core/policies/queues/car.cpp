// CAR. S. Bansal and D. S. Modha, "CAR: Clock with Adaptive Replacement", FAST 2004, figure 2.
#include "core/policies/queues/two_clocks.hpp"

namespace arcsweep {
namespace {

class Car : public TwoClocks {
 public:
  using TwoClocks::TwoClocks;

  void access(const Access& access, Ledger& ledger) { serve(*this, access, ledger); }

 private:
  friend TwoClocks;

  void insert(Page page, PageLists::List history) {
    if (history == PageLists::none) {
      lists.push(t1, page);
    } else {
      adapt(history, size(history == b1 ? b2 : b1));
      lists.move(t2, page);
    }
  }

  Page replace() {
    while (true) {
      const PageLists::List clock = t1_at_target() ? t1 : t2;
      const Page head = lists.oldest(clock);
      if (!bits[head].referenced) return demote(clock);
      bits[head].referenced = false;
      lists.move(t2, head);
    }
  }

  void replace_history() {
    if (size(t1) + size(b1) == c) {
      lists.pop(b1);
    } else if (size(t1) + size(t2) + size(b1) + size(b2) == 2 * c) {
      lists.pop(b2);
    }
  }
};

}  // namespace

Policy car_policy() {
  return {.name = "car",
          .summary = "ARC with two clocks in place of its resident LRU lists",
          .rules = rules<Car>,
          .demand = per_access_demand<50, Car::bytes_per_page>};
}

}  // namespace arcsweep
