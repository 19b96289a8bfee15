// ARC and FRC by stretches. arc.cpp has the same policy as its paper gives it: read that first.
#include "core/policies/arc/stretches/arc_stretches.hpp"

#include "core/policies/arc/lanes/arc_lanes.hpp"
#include "core/policies/arc/stretches/arc_lists.hpp"

namespace arcsweep {
namespace {

class ArcByStretches final : public Cache {
 public:
  ArcByStretches(const Trace& trace, const Point& point)
      : lists_(ArcLimits(point.settings, point.size), trace.shape), tally_(trace.shape) {}

  void replay(const Segment& segment, HitLog log) override {
    tally_.begin(segment, log);
    const auto serve = [this](Stretch& stretch) {
      if (lists_.serve_if_well_within_t2(stretch, tally_)) return;
      const auto place = stretch.is_new() ? ArcLists::Place{} : lists_.find(stretch.previous, stretch);
      lists_.serve(place, stretch, tally_);
    };
    if (segment.runs != segment.accesses() || !tally_.only_counts())
      return for_each_stretch(segment, serve, lists_);
    dispatch_bits([&] { lists_.serve_single_reads(segment, tally_, serve); });
  }

  [[nodiscard]] std::vector<Reading> read() const override { return {lists_.read(tally_)}; }

  void sample(std::span<Sample> samples) const override {
    samples[0].hits = static_cast<std::uint64_t>(tally_.hits());
    samples[0].p = lists_.p();
  }

 private:
  ArcLists lists_;
  Tally tally_;
};

Demand arc_stretch_demand(const Settings& /*settings*/, const Scale& scale) {
  return {stretch_nanoseconds(scale.trace, scale.trace.has_short_runs() && scale.trace.writes == 0 ? 16 : 24,
                              0.8),
          ArcLists::bytes(scale.trace) + Tally::bytes(scale.trace)};
}

}  // namespace

const Shortcut arc_by_stretches{make_cache<ArcByStretches>, arc_stretch_demand, &arc_sharing};

}  // namespace arcsweep
