// ARC, and FRC, which is ARC with p fixed. The rules are in arc_rules.hpp.
#include "core/policies/adaptive/arc_lists.hpp"
#include "core/policies/adaptive/lanes/arc_lanes.hpp"
#include "core/policy.hpp"

namespace arcsweep {
namespace {

class Arc final : public Cache {
 public:
  explicit Arc(const Setup& setup)
      : lists_(ArcLimits(setup.settings, setup.size), setup.trace.shape), tally_(setup.trace.shape) {}

  void replay(const Segment& segment, HitLog log) override {
    tally_.begin(segment, log);
    for_each_stretch(
        segment,
        [this](Stretch& stretch) {
          if (lists_.serve_if_well_within_t2(stretch, tally_)) return;
          const auto place = stretch.is_new() ? ArcLists::Place{} : lists_.find(stretch.previous, stretch);
          lists_.serve(place, stretch, tally_);
        },
        lists_);
  }

  [[nodiscard]] Counters counters() const override { return lists_.counters(tally_); }

  void sample(Sample& sample) const override {
    sample.hits = static_cast<std::uint64_t>(tally_.hits());
    sample.p = lists_.p();
  }

 private:
  ArcLists lists_;
  Tally tally_;
};

Demand arc_demand(const Settings& /*settings*/, const Scale& scale) {
  return {stretch_nanoseconds(scale.trace, 24, 0.8),
          ArcLists::bytes(scale.trace) + Tally::bytes(scale.trace)};
}

}  // namespace

Policy arc_policy() {
  return {.name = "arc",
          .summary = "Adaptive replacement cache: recency and frequency lists, balanced by their ghosts",
          .parameters = arc_parameters(),
          .make = make_cache<Arc>,
          .demand = arc_demand,
          .simplify = clamp_p_init,
          .sharing = &arc_sharing};
}

Policy frc_policy() {
  return {.name = "frc",
          .summary = "Fixed replacement cache: ARC with a p that never moves",
          .parameters = {{"p", Kind::pages, "c/2", "Target size of T1", "0", "c"}},
          .make = make_cache<Arc>,
          .demand = arc_demand,
          .sharing = &arc_sharing};
}

}  // namespace arcsweep
