// LRU on tiers, and Priority-LRU (Pamungkas, Ekawibowo and Syambas, ICWT 2019) as Ait-Oucheggou, Rubini,
// Battou and Boukhobza adapt it (MASCOTS 2023). They differ only in the tier where an object is at home.
#include "core/policies/tiered/tiered_lru.hpp"

#include <algorithm>

#include "core/policies/tiered/cascade.hpp"
#include "core/replay/page_lists.hpp"

namespace arcsweep {
namespace {

template <bool by_priority>
class LruTiers {
 public:
  struct Item {
    Page page;
  };
  static constexpr bool always_tiered = by_priority;

  LruTiers(const Setup& setup, const std::vector<std::uint64_t>& sizes)
      : lists_(setup.trace.shape.footprint, sizes.size()), last_(sizes.size() - 1) {}

  [[nodiscard]] std::size_t home(const Access& access) const {
    return by_priority ? std::min<std::size_t>(access.priority, last_) : 0;
  }
  [[nodiscard]] std::size_t tier_of(Page page) const { return lists_.list_of(page); }
  [[nodiscard]] std::uint64_t size(std::size_t tier) const { return lists_.size(tier); }

  void touch(Page page, std::size_t tier) { lists_.move(tier, page); }

  Item take(Page page, std::size_t /*tier*/) {
    lists_.remove(page);
    return {page};
  }

  static Item fetch(Page page) { return {page}; }
  void add(Item item, std::size_t tier) { lists_.push(tier, item.page); }

  Item replace(Item item, std::size_t tier) {
    add(item, tier);
    return {lists_.pop(tier)};
  }

 private:
  static_assert(PageLists::none == no_tier);

  PageLists lists_;
  std::size_t last_;
};

}  // namespace

std::unique_ptr<Cache> make_tiered_lru(const Setup& setup) {
  return make_per_access<Cascade<LruTiers<false>>>(setup);
}

Demand tiered_lru_demand(const Settings& settings, const Scale& scale) {
  return per_access_demand<15, PageLists::bytes_per_page>(settings, scale);
}

Policy priority_lru_policy() {
  return {.name = "priority-lru",
          .summary = "An LRU list a tier; an object's priority says which tier it enters",
          .parameters = {tiers_parameter("1:5")},
          .counters = tier_counters(),
          .make = make_per_access<Cascade<LruTiers<true>>>,
          .demand = tiered_lru_demand,
          .check = check_tiers,
          .tiers = count_tiers};
}

}  // namespace arcsweep
