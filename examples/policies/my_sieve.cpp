// SIEVE (Zhang et al., NSDI 2024). Try: sweep --trace FILE --policy my_sieve.cpp,lru --sizes 1%,10%
#include <arcsweep/policy.hpp>
using namespace arcsweep;

struct Sieve {
  static constexpr Mark visited = 1;
  PageQueue passed, ahead;  // The paper's queue, cut in two at the hand.

  explicit Sieve(const Setup& setup) : passed(setup), ahead(setup) {}
  // A hit marks its page as visited, so `access` sees only misses.
  static constexpr bool counts_hits = true;
  static Mark settled() { return visited; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) {
      const Page page = ahead.pop();
      const bool stays = ledger.mark(page) == visited;
      stays ? ledger.set_mark(page, 0) : ledger.evict(page);
      if (stays) passed.push(page);
      if (ahead.empty()) std::swap(ahead, passed);
    }
    ahead.push(access.page);
    ledger.insert(access);
  }
};

Policy my_sieve() { return {.name = "my-sieve", .units = Units::objects_or_bytes, .rules = rules<Sieve>}; }
ARCSWEEP_EXPORT(my_sieve)
