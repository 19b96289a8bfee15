#include "core/policies/arc/filtered/marc_states.hpp"

namespace arcsweep {

std::vector<Parameter> marc_thresholds() {
  return {
      {"min_samples", Kind::integer, "2", "Windows in UNSTABLE before it may be left"},
      {"unique_drop", Kind::real, "0.5", "UNSTABLE to UNIQUE if s < unique_drop * h"},
      {"unique_floor", Kind::real, "0.1", "UNSTABLE to UNIQUE if s < unique_floor", "0", "1"},
      {"stable_band", Kind::real, "0.1", "UNSTABLE to STABLE if s is within this share of h"},
      {"stable_rise", Kind::real, "1.2", "UNSTABLE to STABLE if s >= stable_rise * h and s > stable_floor"},
      {"stable_floor", Kind::real, "0.2", "See stable_rise", "0", "1"},
      {"unstable_drop", Kind::real, "0.7", "STABLE to UNSTABLE if s <= unstable_drop * h"},
      {"filter_exit", Kind::real, "0.1", "UNIQUE to UNSTABLE if f > filter_exit", "0", "1"},
      {"unique_exit", Kind::real, "0.1", "UNIQUE to UNSTABLE if s > unique_exit", "0", "1"},
      {.name = "filter_rule",
       .kind = Kind::choice,
       .fallback = "prose",
       .meaning = "prose: filter_exit as above; table: filter_exit * s > f, as the paper's table prints it",
       .choices = {"prose", "table"}}};
}

std::vector<CounterInfo> marc_counters() {
  return {{"transitions", "Changes of state"},
          {"unstable_accesses", "Accesses in UNSTABLE"},
          {"stable_accesses", "Accesses in STABLE"},
          {"unique_accesses", "Accesses in UNIQUE"}};
}

MarcStates::MarcStates(const Settings& settings)
    : min_samples_(settings.number("min_samples")),
      unique_drop_(settings.number("unique_drop")),
      unique_floor_(settings.number("unique_floor")),
      stable_band_(settings.number("stable_band")),
      stable_rise_(settings.number("stable_rise")),
      stable_floor_(settings.number("stable_floor")),
      unstable_drop_(settings.number("unstable_drop")),
      filter_exit_(settings.number("filter_exit")),
      unique_exit_(settings.number("unique_exit")),
      as_in_table_(settings.text("filter_rule") == "table") {}

// s and f are the window's hit ratio and filter hit ratio; h is the hit ratio since UNSTABLE was entered.
MarcStates::State MarcStates::next_state(double s, double f, double h) const {
  switch (state_) {
    case unstable:
      if (static_cast<double>(windows_) < min_samples_) return unstable;
      if (s < unique_drop_ * h || s < unique_floor_) return unique;
      if ((1 - stable_band_) * h <= s && s <= (1 + stable_band_) * h) return stable;
      return s >= stable_rise_ * h && s > stable_floor_ ? stable : unstable;
    case stable:
      return s <= unstable_drop_ * h ? unstable : stable;
    default:
      return (as_in_table_ ? filter_exit_ * s > f : f > filter_exit_) || s > unique_exit_ ? unstable : unique;
  }
}

void MarcStates::end_window(const Window& window) {
  ++windows_;
  hits_ += window.hits;
  accesses_in_[static_cast<std::size_t>(state_)] += window.accesses;
  const auto share = [](std::int64_t part, std::int64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
  };
  const State next =
      next_state(share(window.hits, window.accesses), share(window.filter_hits, window.accesses),
                 share(hits_, windows_ * window.accesses));
  if (next == state_) return;
  state_ = next;
  ++transitions_;
  if (next == unstable) windows_ = hits_ = 0;
}

std::vector<std::int64_t> MarcStates::extras(std::int64_t into_window) const {
  std::vector<std::int64_t> extras{transitions_, accesses_in_[unstable], accesses_in_[stable],
                                   accesses_in_[unique]};
  extras[1 + static_cast<std::size_t>(state_)] += into_window;
  return extras;
}

}  // namespace arcsweep
