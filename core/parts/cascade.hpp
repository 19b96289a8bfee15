#pragma once

#include <cstdint>
#include <vector>

#include <arcsweep/policy.hpp>

#include "core/parts/tiers.hpp"

namespace arcsweep {

// Tiers that each run one policy: an accessed object goes to its home tier, and a full tier passes its victim
// down. `Tiers` is that policy. It has an `Item`, an object on its way, whose `page` names it, and
//
//   static constexpr bool always_tiered;      // false if one tier means none
//   Tiers(const Setup&, const std::vector<std::uint64_t>& sizes);
//   std::size_t home(const Access&) const;
//   std::size_t tier_of(Page) const;          // of a resident page
//   void touch(Page, std::size_t tier);       // a hit in the home tier
//   Item take(Page, std::size_t tier);        // a hit in another: removes the object
//   Item fetch(Page);                         // a miss
//   void add(Item, std::size_t tier);
//   Item pop(std::size_t tier);               // removes and returns the tier's victim
template <class Tiers>
class Cascade {
 public:
  explicit Cascade(const Setup& setup)
      : room_(tier_sizes(setup.settings, setup.size)), last_(room_.size() - 1), tiers_(setup, room_) {}

  void access(const Access& access, Ledger& ledger) {
    const std::size_t home = tiers_.home(access);
    if (!ledger.holds(access.page)) {
      if (last_ == 0) return insert_alone(access, ledger);
      ledger.insert(access);
      return settle(tiers_.fetch(access.page), home, ledger);
    }
    const std::size_t found = last_ == 0 ? 0 : tiers_.tier_of(access.page);
    ledger.hit(access, found);
    if (found == home) return tiers_.touch(access.page, found);
    ++room_[found];
    settle(tiers_.take(access.page, found), home, ledger);
  }

  // No tier passes a victim up, so there are no promotions.
  [[nodiscard]] std::vector<std::int64_t> extras() const {
    if (last_ == 0 && !Tiers::always_tiered) return {};
    return {demotions_, 0};
  }

 private:
  void insert_alone(const Access& access, Ledger& ledger) {
    const typename Tiers::Item item = tiers_.fetch(access.page);
    while (!ledger.fits(access)) ledger.evict(tiers_.pop(0).page);
    ledger.insert(access);
    tiers_.add(item, 0);
  }

  // Several tiers count objects, so there each takes one victim's place.
  void settle(typename Tiers::Item item, std::size_t tier, Ledger& ledger) {
    for (; tier != last_ && room_[tier] == 0; ++tier, ++demotions_) {
      const typename Tiers::Item victim = tiers_.pop(tier);
      tiers_.add(item, tier);
      item = victim;
    }
    if (room_[tier] == 0) {
      ledger.evict(tiers_.pop(tier).page);
    } else {
      --room_[tier];
    }
    tiers_.add(item, tier);
  }

  std::vector<std::uint64_t> room_;  // What each tier has free.
  std::size_t last_;
  Tiers tiers_;
  std::int64_t demotions_ = 0;
};

}  // namespace arcsweep
