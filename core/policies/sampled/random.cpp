// Random replacement: a full tier draws one of its slots, and the newcomer takes it.
#include <utility>
#include <vector>

#include "core/parts/cascade.hpp"

namespace arcsweep {
namespace {

// The resident pages of one tier. A page that leaves makes a gap, which the next to come fills. If another
// leaves first, as it may where sizes differ, the last page fills it.
class Slots {
 public:
  // Returns its slot.
  std::uint32_t add(Page page) {
    if (gap_ == no_gap) {
      gap_ = pages_.size();
      pages_.emplace_back();
    }
    pages_[gap_] = page;
    return static_cast<std::uint32_t>(std::exchange(gap_, no_gap));
  }

  Page take(std::size_t slot) { return pages_[gap_ = slot]; }

  Page take_any(Random& random) {
    if (gap_ != no_gap) {
      pages_[gap_] = pages_.back();
      pages_.pop_back();
    }
    return take(random.below(pages_.size()));
  }

  // The slot that `random` would draw if the tier kept its length.
  [[nodiscard]] const Page& foreseen(Random random) const { return pages_[random.below(pages_.size())]; }

 private:
  static constexpr std::size_t no_gap = ~std::size_t{0};

  LargeVector<Page> pages_;
  std::size_t gap_ = no_gap;
};

class RandomTiers {
 public:
  struct Item {
    Page page;
  };
  static constexpr bool always_tiered = false;

  RandomTiers(const Setup& setup, const std::vector<std::uint64_t>& sizes)
      : random_(setup.settings.whole("seed")), places_(setup), tiers_(sizes.size()) {}

  static std::size_t home(const Access& /*access*/) { return 0; }
  [[nodiscard]] std::size_t tier_of(Page page) const { return places_[page].tier; }
  static void touch(Page /*page*/, std::size_t /*tier*/) {}

  // The tiers above are full, so their last victim fills the gap within the same access.
  Item take(Page page, std::size_t tier) { return {tiers_[tier].take(places_[page].slot)}; }
  static Item fetch(Page page) { return {page}; }
  void add(Item item, std::size_t tier) {
    places_[item.page] = {tiers_[tier].add(item.page), static_cast<std::uint32_t>(tier)};
  }
  Item pop(std::size_t tier) { return {tiers_[tier].take_any(random_)}; }

 private:
  struct Place {
    std::uint32_t slot;
    std::uint32_t tier;
  };

  Random random_;
  PageArray<Place> places_;
  std::vector<Slots> tiers_;
};

// With one tier a hit does nothing.
class RandomAlone {
 public:
  explicit RandomAlone(const Setup& setup)
      : random_(setup.settings.whole("seed")), looks_ahead_(setup.trace.footprint > cached_pages) {}

  static Mark settled() { return 0; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) {
      ledger.evict(slots_.take_any(random_));
      if (!looks_ahead_) continue;
      __builtin_prefetch(&slots_.foreseen(random_.after(16)));
      ledger.prefetch(slots_.foreseen(random_.after(8)));
    }
    slots_.add(access.page);
    ledger.insert(access);
  }

 private:
  static constexpr std::uint64_t cached_pages = 1 << 18;

  Random random_;
  bool looks_ahead_;
  Slots slots_;
};

detail::Rules random_rules(const Settings& settings) {
  return count_tiers(settings) > 1 ? rules<Cascade<RandomTiers>>(settings) : rules<RandomAlone>(settings);
}

}  // namespace

Policy random_policy() {
  return {.name = "random",
          .summary = "Evicts an object drawn at random",
          .parameters = {{"seed", Kind::integer, "1", "Seed of the generator that draws the victims"},
                         tiers_parameter("1")},
          .counters = tier_counters(),
          .units = Units::objects_or_bytes,
          .rules = random_rules,
          .demand = per_access_demand<20, 20>,
          .check = check_tiers,
          .tiers = count_tiers_if_several};
}

}  // namespace arcsweep
