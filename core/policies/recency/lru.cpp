// LRU, alone or on tiers, and Priority-LRU (Pamungkas, Ekawibowo and Syambas, ICWT 2019) as Ait-Oucheggou,
// Rubini, Battou and Boukhobza adapt it (MASCOTS 2023). They differ only in the tier where an object is at
// home.
#include <algorithm>

#include "core/parts/cascade.hpp"
#include "core/parts/lru_list.hpp"
#include "core/policies/recency/lru_cursors.hpp"
#include "core/policies/recency/lru_stack.hpp"

namespace arcsweep {
namespace {

class Lru {
 public:
  explicit Lru(const Setup& setup) : order_(setup) {}

  static constexpr bool needs_recency = true;
  // No page is ever marked, so every hit is settled and `access` sees only misses.
  static Mark settled() { return 0; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) ledger.evict(order_.pop(ledger));
    ledger.insert(access);
  }

 private:
  RecencyOrder order_;
};

template <bool by_priority>
class LruTiers {
 public:
  struct Item {
    Page page;
  };
  static constexpr bool always_tiered = by_priority;

  LruTiers(const Setup& setup, const std::vector<std::uint64_t>& sizes)
      : lists_(setup, sizes.size()), last_(sizes.size() - 1) {}

  [[nodiscard]] std::size_t home(const Access& access) const {
    return by_priority ? std::min<std::size_t>(access.priority, last_) : 0;
  }
  [[nodiscard]] std::size_t tier_of(Page page) const { return lists_.list_of(page); }

  void touch(Page page, std::size_t tier) { lists_.move(tier, page); }

  Item take(Page page, std::size_t /*tier*/) {
    lists_.remove(page);
    return {page};
  }

  static Item fetch(Page page) { return {page}; }
  void add(Item item, std::size_t tier) { lists_.push(tier, item.page); }
  Item pop(std::size_t tier) { return {lists_.pop(tier)}; }

 private:
  PageLists lists_;
  std::size_t last_;
};

detail::Rules lru_rules(const Settings& settings) {
  return count_tiers(settings) > 1 ? rules<Cascade<LruTiers<false>>>(settings) : rules<Lru>(settings);
}

class LruByStretches final : public Cache {
 public:
  LruByStretches(const Trace& trace, const Point& point) : cache_(trace, point), tally_(trace.shape) {}

  void replay(const Segment& segment, HitLog log) override {
    tally_.begin(segment, log);
    for_each_stretch(
        segment,
        [this](Stretch& stretch) {
          cache_.holds(stretch) ? cache_.hit(stretch, tally_) : cache_.insert(stretch, tally_);
        },
        cache_);
  }

  [[nodiscard]] std::vector<Reading> read() const override { return {cache_.read(tally_)}; }
  void sample(std::span<Sample> samples) const override {
    samples[0].hits = static_cast<std::uint64_t>(tally_.hits());
  }

 private:
  LruList cache_;
  Tally tally_;
};

std::unique_ptr<Cache> make_lru(const Trace& trace, const Point& point) {
  if (suits_lru_cursors(trace.shape, 1) && !point.cost) return make_lru_cursors(trace, {&point, 1});
  return make_cache<LruByStretches>(trace, point);
}

Demand lru_demand(const Settings& /*settings*/, const Scale& scale) {
  if (suits_lru_cursors(scale.trace, 1)) return lru_cursors_demand(scale.trace, 1);
  return {stretch_nanoseconds(scale.trace, 18, 0.3),
          PositionSet::bytes(scale.trace.accesses) + Tally::bytes(scale.trace)};
}

const Shortcut lru_shortcut{make_lru, lru_demand, &lru_sharing};

}  // namespace

Policy lru_policy() {
  return {.name = "lru",
          .summary = "Least recently used",
          .parameters = {tiers_parameter("1")},
          .counters = tier_counters(),
          .units = Units::objects_or_bytes,
          .rules = lru_rules,
          .demand = per_access_demand<40, PageLists::bytes_per_page>,
          .check = check_tiers,
          .tiers = count_tiers_if_several,
          .shortcut = &lru_shortcut};
}

Policy priority_lru_policy() {
  return {.name = "priority-lru",
          .summary = "An LRU list a tier; an object's priority says which tier it enters",
          .parameters = {tiers_parameter("1:5")},
          .counters = tier_counters(),
          .rules = rules<Cascade<LruTiers<true>>>,
          .demand = per_access_demand<40, PageLists::bytes_per_page>,
          .check = check_tiers,
          .tiers = count_tiers};
}

}  // namespace arcsweep
