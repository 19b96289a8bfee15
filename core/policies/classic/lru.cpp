// LRU. Many sizes at once are in lru_stack.cpp, and LRU on tiers is with the other tiered policies.
#include "core/policies/classic/lru_list.hpp"
#include "core/policies/classic/lru_stack.hpp"
#include "core/policies/tiered/tiered_lru.hpp"
#include "core/policies/tiered/tiers.hpp"

namespace arcsweep {
namespace {

class Lru final : public Cache {
 public:
  explicit Lru(const Setup& setup) : cache_(setup), tally_(setup.trace.shape) {}

  void replay(const Segment& segment, HitLog log) override {
    tally_.begin(segment, log);
    for_each_stretch(
        segment,
        [this](Stretch& stretch) {
          cache_.holds(stretch) ? cache_.hit(stretch, tally_) : cache_.insert(stretch, tally_);
        },
        cache_);
  }

  [[nodiscard]] Counters counters() const override { return cache_.counters(tally_); }
  void sample(Sample& sample) const override { sample.hits = static_cast<std::uint64_t>(tally_.hits()); }

 private:
  LruList cache_;
  Tally tally_;
};

std::unique_ptr<Cache> make_lru(const Setup& setup) {
  return count_tiers_if_several(setup.settings) > 0 ? make_tiered_lru(setup) : make_cache<Lru>(setup);
}

Demand lru_demand(const Settings& settings, const Scale& scale) {
  if (count_tiers_if_several(settings) > 0) return tiered_lru_demand(settings, scale);
  return {stretch_nanoseconds(scale.trace, 13, 0.3),
          PositionSet::bytes(scale.trace.accesses) + Tally::bytes(scale.trace)};
}

}  // namespace

Policy lru_policy() {
  return {.name = "lru",
          .summary = "Least recently used",
          .parameters = {tiers_parameter("1")},
          .counters = tier_counters(),
          .make = make_lru,
          .demand = lru_demand,
          .check = check_tiers,
          .tiers = count_tiers_if_several,
          .sharing = &lru_sharing};
}

}  // namespace arcsweep
