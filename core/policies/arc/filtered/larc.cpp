// LARC: Huang, Wei, Chen, Chen and Feng, "Improving Flash-based Disk Cache with Lazy Adaptive Replacement",
// MSST 2013. An LRU cache that a page enters only on its second miss within the filter's reach.
#include "core/parts/lru_list.hpp"
#include "core/policies/arc/filtered/filter.hpp"
#include "core/policy.hpp"

namespace arcsweep {
namespace {

class Larc final : public Cache {
 public:
  Larc(const Trace& trace, const Point& point)
      : cache_(trace, point), filter_(trace, point), tally_(trace.shape) {}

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

  [[nodiscard]] std::vector<Reading> read() const override { return {cache_.read(tally_)}; }
  void sample(std::span<Sample> samples) const override {
    samples[0].hits = static_cast<std::uint64_t>(tally_.hits());
  }

 private:
  LruList cache_;
  Filter filter_;
  Tally tally_;
};

Demand larc_demand(const Settings& /*settings*/, const Scale& scale) {
  return {stretch_nanoseconds(scale.trace, 18, 5),
          PositionSet::bytes(scale.trace.accesses) + Filter::bytes(scale.trace) + Tally::bytes(scale.trace)};
}

const Shortcut larc_by_stretches{make_cache<Larc>, larc_demand};

}  // namespace

Policy larc_policy() {
  return {.name = "larc",
          .summary = "Lazy adaptive replacement cache: LRU behind a filter that keeps one-time pages out",
          .parameters = filter_parameters(),
          .check = check_filter,
          .shortcut = &larc_by_stretches};
}

}  // namespace arcsweep
