// SIEVE. Y. Zhang, J. Yang, Y. Yue, Y. Vigfusson and K. V. Rashmi, "SIEVE is Simpler than LRU", NSDI 2024.
//
// The paper's one queue is cut in two at the hand, so that no object leaves from the middle.
#include <utility>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Sieve {
 public:
  explicit Sieve(const Setup& setup) : passed_(setup), ahead_(setup) {}

  // A hit marks its page as visited, so `access` sees only misses.
  static constexpr bool counts_hits = true;
  static Mark settled() { return visited; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) {
      const Page page = ahead_.pop();
      if (ledger.mark(page) == visited) {
        ledger.set_mark(page, 0);
        passed_.push(page);
      } else {
        ledger.evict(page);
      }
      if (ahead_.empty()) std::swap(ahead_, passed_);  // Past the head, the hand returns to the tail.
    }
    ahead_.push(access.page);
    ledger.insert(access);
  }

 private:
  static constexpr Mark visited = 1;

  PageQueue passed_;  // From the tail up to the hand.
  PageQueue ahead_;   // From the hand to the head.
};

}  // namespace

Policy sieve_policy() {
  return {.name = "sieve",
          .summary = "CLOCK whose survivors keep their places, so that new pages are sifted out early",
          .units = Units::objects_or_bytes,
          .rules = rules<Sieve>,
          .demand = per_access_demand<17, 2 * PageQueue::bytes_per_page>};
}

}  // namespace arcsweep
