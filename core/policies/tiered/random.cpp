// Random replacement: a full tier draws one of its slots, and the newcomer takes it.
#include "core/random.hpp"

#include <algorithm>

#include "core/policies/tiered/cascade.hpp"

namespace arcsweep {
namespace {

class RandomTiers {
 public:
  struct Item {
    Page page;
  };
  static constexpr bool always_tiered = false;

  RandomTiers(const Setup& setup, const std::vector<std::uint64_t>& sizes)
      : random_(setup.settings.whole("seed")),
        residence_(setup.trace.shape.footprint),
        slot_of_(sizes.size() > 1 ? setup.trace.shape.footprint : 0) {
    // A tier gets objects only once those above it are full.
    std::uint64_t unplaced = setup.trace.shape.footprint;
    for (const std::uint64_t size : sizes) {
      tiers_.push_back({std::vector<Page>(std::min(size, unplaced))});
      unplaced -= tiers_.back().slots.size();
    }
  }

  static std::size_t home(const Access& /*access*/) { return 0; }
  [[nodiscard]] std::size_t tier_of(Page page) const {
    return static_cast<std::uint32_t>(residence_[page]) - std::uint32_t{1};
  }
  [[nodiscard]] std::uint64_t size(std::size_t tier) const { return tiers_[tier].size; }

  static void touch(Page /*page*/, std::size_t /*tier*/) {}

  // The tiers above are full, so their last victim fills the gap within the same access.
  Item take(Page page, std::size_t tier) {
    tiers_[tier].vacant = slot_of_[page];
    --tiers_[tier].size;
    return {page};
  }

  static Item fetch(Page page) { return {page}; }

  void add(Item item, std::size_t tier) {
    put(item.page, tier, tiers_[tier].vacant);
    tiers_[tier].vacant = ++tiers_[tier].size;
  }

  Item replace(Item item, std::size_t tier) {
    const std::uint64_t slot = random_.below(tiers_[tier].size);
    const Page victim = tiers_[tier].slots[slot];
    residence_[victim] = Residence::none;
    put(item.page, tier, slot);
    return {victim};
  }

 private:
  // Otherwise 1 + the tier.
  enum class Residence : std::uint8_t { none };

  struct Tier {
    std::vector<Page> slots;
    std::uint64_t size = 0;
    std::uint64_t vacant = 0;  // The slot to fill next.
  };

  void put(Page page, std::size_t tier, std::uint64_t slot) {
    tiers_[tier].slots[slot] = page;
    residence_[page] = static_cast<Residence>(tier + 1);
    if (tier != 0) slot_of_[page] = static_cast<std::uint32_t>(slot);
  }

  Random random_;
  std::vector<Residence> residence_;
  std::vector<std::uint32_t> slot_of_;  // Of the pages below the fastest tier.
  std::vector<Tier> tiers_;
};

}  // namespace

Policy random_policy() {
  return {.name = "random",
          .summary = "Evicts an object drawn at random",
          .parameters = {{"seed", Kind::integer, "1", "Seed of the generator that draws the victims"},
                         tiers_parameter("1")},
          .counters = tier_counters(),
          .make = make_per_access<Cascade<RandomTiers>>,
          .demand = per_access_demand<5, 9>,
          .check = check_tiers,
          .tiers = count_tiers_if_several};
}

}  // namespace arcsweep
