// LARC: Huang, Wei, Chen, Chen and Feng, "Improving Flash-based Disk Cache with Lazy Adaptive Replacement",
// MSST 2013. An LRU cache that a page enters only on its second miss within the filter's reach.
#include "core/policies/adaptive/filter.hpp"
#include "core/policies/classic/lru_list.hpp"
#include "core/policy.hpp"

namespace arcsweep {
namespace {

class Larc final : public Cache {
 public:
  explicit Larc(const Setup& setup) : cache_(setup), filter_(setup), tally_(setup.trace.shape) {}

  void replay(const Segment& segment, HitLog log) override {
    tally_.begin(segment, log);
    for_each_stretch(
        segment,
        [this](Stretch& stretch) {
          if (cache_.holds(stretch)) {
            filter_.hit(stretch);
            cache_.hit(stretch, tally_);
          } else if (filter_.admit(stretch, cache_.room())) {
            cache_.insert(stretch, tally_);
          } else {
            tally_.bypass(stretch);
          }
        },
        cache_, filter_);
  }

  [[nodiscard]] Counters counters() const override { return cache_.counters(tally_); }
  void sample(Sample& sample) const override { sample.hits = static_cast<std::uint64_t>(tally_.hits()); }

 private:
  LruList cache_;
  Filter filter_;
  Tally tally_;
};

Demand larc_demand(const Settings& /*settings*/, const Scale& scale) {
  return {stretch_nanoseconds(scale.trace, 18, 5),
          PositionSet::bytes(scale.trace.accesses) + Filter::bytes(scale.trace) + Tally::bytes(scale.trace)};
}

}  // namespace

Policy larc_policy() {
  return {.name = "larc",
          .summary = "Lazy adaptive replacement cache: LRU behind a filter that keeps one-time pages out",
          .parameters = filter_parameters(),
          .make = make_cache<Larc>,
          .demand = larc_demand,
          .check = check_filter};
}

}  // namespace arcsweep
