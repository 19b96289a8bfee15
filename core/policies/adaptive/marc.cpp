// mARC: Santana, Lyons, Koller, Rangaswami and Liu, "To ARC or not to ARC", HotStorage 2015. ARC behind
// LARC's filter, which a state machine turns off while the working set changes.
#include "core/policies/adaptive/filtered_arc.hpp"
#include "core/policies/adaptive/marc_branches.hpp"
#include "core/policy.hpp"

namespace arcsweep {
namespace {

class Marc final : public Cache {
 public:
  explicit Marc(const Setup& setup) : cache_(setup), states_(setup.settings) {}

  [[nodiscard]] Position next_stop() const override { return cache_.window_end(); }

  void replay(const Segment& segment, HitLog log) override {
    if (const auto window = cache_.replay(segment, log)) {
      states_.end_window(*window);
      cache_.set_filtering(states_.filters());
    }
  }

  [[nodiscard]] Counters counters() const override { return cache_.counters(); }
  [[nodiscard]] std::vector<std::int64_t> extras() const override {
    return states_.extras(cache_.into_window());
  }

  void sample(Sample& sample) const override {
    cache_.sample(sample);
    sample.state = states_.state();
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

}  // namespace

Policy marc_policy() {
  return {.name = "marc",
          .summary = "Multi-modal ARC: ARC behind LARC's filter, switched by the state of the workload",
          .parameters = marc_parameters(),
          .counters = marc_counters(),
          .make = make_cache<Marc>,
          .demand = marc_demand,
          .check = check_marc,
          .simplify = clamp_p_init,
          .sharing = &marc_sharing};
}

}  // namespace arcsweep
