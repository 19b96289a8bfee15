// LeCaR. G. Vietri, L. V. Rodriguez, W. A. Martinez, S. Lyons, J. Liu, R. Rangaswami, M. Zhao and G.
// Narasimhan, "Driving Cache Replacement with ML-based LeCaR", HotStorage 2018. Its experts are LRU and LFU.
#include <span>
#include <utility>

#include <arcsweep/policy.hpp>

#include "core/parts/rising_heap.hpp"
#include "core/policies/learned/experts.hpp"

namespace arcsweep {
namespace {

class Lecar {
 public:
  using Rank = std::pair<std::uint64_t, std::uint64_t>;  // The count, and the key.

  struct Object {
    std::uint64_t count = 0;
    Position evicted = 0;
  };

  explicit Lecar(const Setup& setup)
      : learning_rate_(setup.settings.number("learning_rate")),
        log_discount_(portable_log(setup.settings.number("discount"))),
        keys_(setup.keys()),
        experts_(setup.settings),
        lists_(setup, 3),
        objects_(setup),
        lfu_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    Object& object = objects_[page];
    const PageLists::List found = lists_.list_of(page);
    object.count = found == PageLists::none ? 1 : object.count + 1;
    if (found == lru) {
      lists_.move(lru, page);
      return ledger.hit(access);
    }
    if (found != PageLists::none) {
      lists_.remove(page);
      const double turns =
          static_cast<double>(access.position - object.evicted) / objects_to_fill(residents_, ledger);
      experts_.blame(found, learning_rate_ * portable_exp(log_discount_ * turns));
    }
    while (!ledger.fits(access)) evict(access.position, ledger);
    lists_.push(lru, page);
    lfu_.push(page, rank(page));
    ++residents_;
    ledger.insert(access);
  }

 private:
  static constexpr PageLists::List lru = 2;  // After the experts' ghosts.

  [[nodiscard]] Rank rank(Page page) const { return {objects_[page].count, keys_[page]}; }

  void evict(Position now, Ledger& ledger) {
    const auto choice =
        experts_.choose(lists_.oldest(lru), lfu_.least([this](Page page) { return rank(page); }));
    lfu_.remove(choice.victim);
    objects_[choice.victim].evicted = now;
    experts_.evict(choice, lists_, ledger, [](Page /*ghost*/) {});
    --residents_;
  }

  double learning_rate_;
  double log_discount_;
  std::span<const std::uint64_t> keys_;
  std::uint64_t residents_ = 0;
  Experts experts_;
  PageLists lists_;
  PageArray<Object> objects_;
  RisingHeap<Rank> lfu_;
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
      .demand = per_access_demand<80, PageLists::bytes_per_page + sizeof(Lecar::Object) +
                                          RisingHeap<Lecar::Rank>::bytes_per_page>,
      .check = check_lecar};
}

}  // namespace arcsweep
