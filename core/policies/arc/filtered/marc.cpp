// mARC: Santana, Lyons, Koller, Rangaswami and Liu, "To ARC or not to ARC", HotStorage 2015. ARC behind
// LARC's filter, which a state machine turns off while the working set changes.
#include "core/policies/arc/filtered/filtered_arc.hpp"
#include "core/policies/arc/filtered/marc_branches.hpp"
#include "core/policy.hpp"

namespace arcsweep {
namespace {

class Marc final : public Cache {
 public:
  Marc(const Trace& trace, const Point& point) : cache_(trace, point), states_(point.settings) {}

  [[nodiscard]] Position next_stop() const override { return cache_.window_end(); }

  void replay(const Segment& segment, HitLog log) override {
    if (const auto window = cache_.replay(segment, log)) {
      states_.end_window(*window);
      cache_.set_filtering(states_.filters());
    }
  }

  [[nodiscard]] std::vector<Reading> read() const override {
    Reading reading = cache_.read();
    reading.extras = states_.extras(cache_.into_window());
    return {reading};
  }

  void sample(std::span<Sample> samples) const override {
    cache_.sample(samples[0]);
    samples[0].state = states_.state();
  }

 private:
  FilteredArc cache_;
  MarcStates states_;
};

std::vector<Parameter> marc_parameters() {
  std::vector<Parameter> all{{"sample", Kind::pages, "c", "Accesses in a window; at least 1"}};
  for (const auto& part : {marc_thresholds(), filter_parameters(), arc_parameters()}) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

void check_marc(Settings& settings, const Scale& scale) {
  check_filter(settings, scale);
  settings.set("sample", std::max(1.0, settings.number("sample")));
}

Demand marc_demand(const Settings& settings, const Scale& scale) {
  return {stretch_nanoseconds(scale.trace, 28, 4 + 60 / settings.number("sample")),
          FilteredArc::bytes(scale.trace)};
}

const Shortcut marc_by_stretches{make_cache<Marc>, marc_demand, &marc_sharing};

}  // namespace

Policy marc_policy() {
  return {.name = "marc",
          .summary = "Multi-modal ARC: ARC behind LARC's filter, switched by the state of the workload",
          .parameters = marc_parameters(),
          .counters = marc_counters(),
          .check = check_marc,
          .simplify = clamp_p_init,
          .shortcut = &marc_by_stretches};
}

}  // namespace arcsweep
