// Random replacement: a full tier draws one of its slots, and the newcomer takes it.
#include <array>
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

  Page take_any(std::uint64_t draw) {
    if (gap_ != no_gap) {
      pages_[gap_] = pages_.back();
      pages_.pop_back();
    }
    return take(Random::scaled(draw, pages_.size()));
  }

  // The slot that a later draw would take if the tier kept its length.
  [[nodiscard]] const Page& foreseen(std::uint64_t draw) const {
    return pages_[Random::scaled(draw, pages_.size())];
  }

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
  Item pop(std::size_t tier) { return {tiers_[tier].take_any(random_.next())}; }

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
  explicit RandomAlone(const Setup& setup) : random_(setup.settings.whole("seed")) {
    for (std::uint64_t& draw : draws_) draw = random_.next();
  }

  static Mark settled() { return 0; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) {
      std::uint64_t& draw = draws_[drawn_++ % draws_.size()];
      ledger.evict(slots_.take_any(draw));
      draw = random_.next();
      __builtin_prefetch(&slots_.foreseen(draw));
      ledger.prefetch(slots_.foreseen(draws_[(drawn_ + draws_.size() / 2) % draws_.size()]));
    }
    slots_.add(access.page);
    ledger.insert(access);
  }

 private:
  Random random_;
  std::array<std::uint64_t, 16> draws_{};  // The next, made early so that their victims can be prefetched.
  std::size_t drawn_ = 0;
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
