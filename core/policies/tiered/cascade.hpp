#pragma once

#include <cstdint>
#include <vector>

#include "core/policies/tiered/tiers.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {

inline constexpr std::size_t no_tier = ~std::uint32_t{0};

// Tiers that each run one policy: an accessed object goes to its home tier, and a full tier passes its victim
// down. `Tiers` is that policy. It has an `Item`, an object on its way, whose `page` names it, and
//
//   static constexpr bool always_tiered;      // false if one tier means none
//   Tiers(const Setup&, const std::vector<std::uint64_t>& sizes);
//   std::size_t home(const Access&) const;
//   std::size_t tier_of(Page) const;          // no_tier if it is not resident
//   std::uint64_t size(std::size_t tier) const;
//   void touch(Page, std::size_t tier);       // a hit in the home tier
//   Item take(Page, std::size_t tier);        // a hit in another: removes the object
//   Item fetch(Page);                         // a miss
//   void add(Item, std::size_t tier);         // to a tier with room
//   Item replace(Item, std::size_t tier);     // to a full tier: removes and returns its victim
template <class Tiers>
class Cascade {
 public:
  explicit Cascade(const Setup& setup)
      : sizes_(tier_sizes(setup.settings, setup.size)), last_(sizes_.size() - 1), tiers_(setup, sizes_) {}

  void access(const Access& access, Ledger& ledger) {
    const std::size_t home = tiers_.home(access);
    const std::size_t found = tiers_.tier_of(access.page);
    if (found == no_tier) {
      ledger.insert(access);
      settle(tiers_.fetch(access.page), home, ledger);
    } else if (found == home) {
      ledger.hit(access, found);
      tiers_.touch(access.page, found);
    } else {
      ledger.hit(access, found);
      settle(tiers_.take(access.page, found), home, ledger);
    }
  }

  // No tier passes a victim up, so there are no promotions.
  [[nodiscard]] std::vector<std::int64_t> extras() const {
    if (last_ == 0 && !Tiers::always_tiered) return {};
    return {demotions_, 0};
  }

 private:
  void settle(typename Tiers::Item item, std::size_t tier, Ledger& ledger) {
    for (; tiers_.size(tier) == sizes_[tier]; ++tier, ++demotions_) {
      item = tiers_.replace(item, tier);
      if (tier == last_) return ledger.evict(item.page);
    }
    tiers_.add(item, tier);
  }

  std::vector<std::uint64_t> sizes_;
  std::size_t last_;
  Tiers tiers_;
  std::int64_t demotions_ = 0;
};

}  // namespace arcsweep
