// Random replacement: a full tier draws one of its slots, and the newcomer takes it.
#include "core/random.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/policies/tiered/cascade.hpp"

namespace arcsweep {
namespace {

// One tier. Telling a hit from a miss by a branch would take most of the time, so a hit goes through the
// steps of a miss, on a spare slot that holds a spare page. Empty slots hold that page too.
class RandomCache final : public Cache {
 public:
  explicit RandomCache(const Setup& setup)
      : random_(setup.settings.whole("seed")),
        size_(static_cast<std::uint32_t>(std::min(setup.size, setup.trace.shape.footprint))),
        spare_page_(static_cast<Page>(setup.trace.shape.footprint)),
        slots_(std::size_t{size_} + 1, spare_page_),
        states_(std::size_t{spare_page_} + 1) {}

  void replay(const Segment& segment, HitLog log) override {
    Tally tally = tally_;
    const Page spare_page = spare_page_;
    const std::uint32_t spare_slot = size_;
    Page* const slots = slots_.data();
    State* const states = states_.data();
    for (const Run run : segment.runs) {
      for (Page page = run.page; page != run.page + run.length; ++page) {
        if (tally.misses == drawn_) draw_slots();
        const auto before = static_cast<std::uint32_t>(states[page]);
        const std::uint32_t hit = before & 1;
        const std::uint32_t if_miss = hit - 1;
        const std::uint32_t slot =
            spare_slot ^ ((spare_slot ^ draws_[tally.misses % draws_.size()]) & if_miss);
        const Page victim = std::exchange(slots[slot], spare_page ^ ((spare_page ^ page) & if_miss));
        tally.dirty_evictions += static_cast<std::uint32_t>(std::exchange(states[victim], State{})) >> 1;
        states[page] = static_cast<State>(before | 1 | (run.write << 1));
        tally.misses += 1 - hit;
        tally.write_hits += hit & run.write;
        if (log != nullptr) *log++ = static_cast<std::uint8_t>(hit);
      }
    }
    tally_ = tally;
    accesses_ = segment.end;
  }

  [[nodiscard]] Counters counters() const override {
    const std::uint64_t evictions = tally_.misses - std::min<std::uint64_t>(tally_.misses, size_);
    return {.hits = accesses_ - tally_.misses,
            .write_hits = tally_.write_hits,
            .insertions = tally_.misses,
            .clean_evictions = evictions - tally_.dirty_evictions,
            .dirty_evictions = tally_.dirty_evictions};
  }

  void sample(Sample& sample) const override { sample.hits = counters().hits; }

 private:
  // Bit 0: resident. Bit 1: dirty.
  enum class State : std::uint8_t {};

  struct Tally {
    std::uint64_t misses = 0;
    std::uint64_t write_hits = 0;
    std::uint64_t dirty_evictions = 0;
  };

  // The slots of the next misses.
  [[gnu::noinline]] void draw_slots() {
    const std::uint64_t size = size_;
    for (std::uint32_t& slot : draws_) {
      slot = static_cast<std::uint32_t>(drawn_ < size ? drawn_ : random_.below(size));
      ++drawn_;
    }
  }

  Random random_;
  std::uint32_t size_;
  Page spare_page_;
  std::vector<Page> slots_;
  std::vector<State> states_;
  std::array<std::uint32_t, 256> draws_{};
  std::uint64_t drawn_ = 0;
  std::uint64_t accesses_ = 0;
  Tally tally_;
};

class RandomTiers {
 public:
  struct Item {
    Page page;
  };
  static constexpr bool always_tiered = false;

  RandomTiers(const Setup& setup, const std::vector<std::uint64_t>& sizes)
      : random_(setup.settings.whole("seed")),
        residence_(setup.trace.shape.footprint),
        slot_of_(setup.trace.shape.footprint) {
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

std::unique_ptr<Cache> make_random(const Setup& setup) {
  if (count_tiers(setup.settings) > 1) return make_per_access<Cascade<RandomTiers>>(setup);
  return std::make_unique<RandomCache>(setup);
}

}  // namespace

Policy random_policy() {
  return {.name = "random",
          .summary = "Evicts an object drawn at random",
          .parameters = {{"seed", Kind::integer, "1", "Seed of the generator that draws the victims"},
                         tiers_parameter("1")},
          .counters = tier_counters(),
          .make = make_random,
          .demand = per_access_demand<5, 9>,
          .check = check_tiers,
          .tiers = count_tiers_if_several};
}

}  // namespace arcsweep
