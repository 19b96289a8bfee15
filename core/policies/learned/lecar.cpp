// LeCaR. G. Vietri, L. V. Rodriguez, W. A. Martinez, S. Lyons, J. Liu, R. Rangaswami, M. Zhao and G.
// Narasimhan, "Driving Cache Replacement with ML-based LeCaR", HotStorage 2018. Its experts are LRU and LFU.
#include <arcsweep/policy.hpp>

#include "core/parts/rising_heap.hpp"
#include "core/policies/learned/experts.hpp"

namespace arcsweep {
namespace {

class Lecar {
 public:
  explicit Lecar(const Setup& setup)
      : learning_rate_(setup.settings.number("learning_rate")),
        log_discount_(portable_log(setup.settings.number("discount"))),
        experts_(setup.settings),
        lists_(setup, 3),
        lfu_(setup) {
    for (Page page = 0; page < setup.trace.footprint; ++page) lfu_.rank(page).second = setup.keys()[page];
  }

  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const PageLists::List found = lists_.list_of(page);
    count(page) = found == PageLists::none ? 1 : count(page) + 1;
    if (found == lru) {
      lists_.move(lru, page);
      return ledger.hit(access);
    }
    if (found != PageLists::none) {
      lists_.remove(page);
      const double turns =
          static_cast<double>(access.position - evicted(page)) / objects_to_fill(lfu_.count(), ledger);
      experts_.blame(found, learning_rate_ * portable_exp(log_discount_ * turns));
    }
    while (!ledger.fits(access)) evict(access.position, ledger);
    lists_.push(lru, page);
    lfu_.push(page);
    ledger.insert(access);
  }

 private:
  static constexpr PageLists::List lru = 2;  // After the experts' ghosts.

  std::uint64_t& count(Page page) { return lfu_.rank(page).first; }
  Position& evicted(Page page) { return lfu_.extra(page); }

  void evict(Position now, Ledger& ledger) {
    const auto choice = experts_.choose(lists_.oldest(lru), lfu_.least());
    lfu_.remove(choice.victim);
    evicted(choice.victim) = now;
    experts_.evict(choice, lists_, ledger, [](Page /*ghost*/) {});
    ledger.prefetch(lists_.oldest(lru));
  }

  double learning_rate_;
  double log_discount_;
  Experts experts_;
  PageLists lists_;
  RisingHeap<Position> lfu_;  // By count, and then by key.
};

void check_lecar(Settings& settings, const Scale& /*scale*/) { give_one_page(settings, "history_size"); }

}  // namespace

Policy lecar_policy() {
  return {
      .name = "lecar",
      .summary = "Follows LRU or LFU by chance, and learns from the evictions that it regrets",
      .parameters = Experts::with_parameters(
          {{"learning_rate", Kind::real, "0.45", "How much one regret lowers an expert's weight", "0", "100"},
           {"discount", Kind::real, "0.005",
            "What a regret counts after as many requests as the cache has objects", "1e-300", "1"}}),
      .units = Units::objects_or_bytes,
      .needs_keys = true,
      .rules = rules<Lecar>,
      .demand = per_access_demand<130, PageLists::bytes_per_page + RisingHeap<Position>::bytes_per_page>,
      .check = check_lecar};
}

}  // namespace arcsweep
