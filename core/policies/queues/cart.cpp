// CART, CAR with temporal filtering. S. Bansal and D. S. Modha, "CAR: Clock with Adaptive Replacement",
// FAST 2004, figure 3. Only pages of long-term utility enter T2; q is the target size of B1.
#include "core/policies/queues/two_clocks.hpp"

namespace arcsweep {
namespace {

class Cart : public TwoClocks {
 public:
  using TwoClocks::TwoClocks;

  void access(const Access& access, Ledger& ledger) { serve(*this, access, ledger); }

 private:
  friend TwoClocks;

  void insert(Page page, PageLists::List history) {
    bits[page].long_term = history != PageLists::none;
    if (history == PageLists::none) {
      lists.push(t1, page);
      ++n_short_;
    } else {
      adapt(history, history == b1 ? n_short_ : n_long());
      lists.move(t1, page);
      if (history == b2) raise_q();
    }
  }

  [[nodiscard]] std::int64_t n_long() const { return size(t1) + size(t2) - n_short_; }

  void raise_q() {
    if (n_long() + size(b2) >= c) q_ = std::min(q_ + 1, 2 * c - size(t1));
  }

  Page replace() {
    turn_t2();
    turn_t1();
    if (!t1_at_target()) return demote(t2);
    --n_short_;
    return demote(t1);
  }

  void turn_t2() {
    while (!lists.empty(t2) && bits[lists.oldest(t2)].referenced) {
      const Page head = lists.oldest(t2);
      bits[head].referenced = false;
      lists.move(t1, head);
      raise_q();
    }
  }

  void turn_t1() {
    while (!lists.empty(t1)) {
      const Page head = lists.oldest(t1);
      if (bits[head].referenced) {
        keep_in_t1(head);
      } else if (bits[head].long_term) {
        lists.move(t2, head);
        q_ = std::max(q_ - 1, c - size(t1));
      } else {
        return;
      }
    }
  }

  void keep_in_t1(Page head) {
    bits[head].referenced = false;
    lists.move(t1, head);
    if (!bits[head].long_term && (static_cast<double>(size(t1)) >= p + 1 || size(t1) >= size(b1))) {
      bits[head].long_term = true;
      --n_short_;
    }
  }

  void replace_history() {
    if (size(b1) + size(b2) <= c) return;
    lists.pop(size(b1) > std::max<std::int64_t>(0, q_) || lists.empty(b2) ? b1 : b2);
  }

  std::int64_t q_ = 0;
  std::int64_t n_short_ = 0;  // Resident pages of short-term utility.
};

}  // namespace

Policy cart_policy() {
  return {.name = "cart",
          .summary = "CAR that does not take two hits in quick succession for long-term use",
          .rules = rules<Cart>,
          .demand = per_access_demand<50, Cart::bytes_per_page>};
}

}  // namespace arcsweep
