#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/parameter.hpp"
#include "core/policy.hpp"

namespace arcsweep {

// The parameters that only the state machine reads.
std::vector<Parameter> marc_thresholds();
std::vector<CounterInfo> marc_counters();

// mARC's state machine, which acts only at the end of a window.
class MarcStates {
 public:
  enum State : std::int8_t { unstable, stable, unique };

  struct Window {
    std::int64_t accesses;
    std::int64_t hits;
    std::int64_t filter_hits;
  };

  explicit MarcStates(const Settings& settings);

  [[nodiscard]] State state() const { return state_; }
  [[nodiscard]] bool filters() const { return state_ != unstable; }

  void end_window(const Window& window);

  // As marc_counters() names them, with so many accesses of the current window replayed.
  [[nodiscard]] std::vector<std::int64_t> extras(std::int64_t into_window) const;

 private:
  [[nodiscard]] State next_state(double s, double f, double h) const;

  double min_samples_;
  double unique_drop_;
  double unique_floor_;
  double stable_band_;
  double stable_rise_;
  double stable_floor_;
  double unstable_drop_;
  double filter_exit_;
  double unique_exit_;
  bool as_in_table_;

  State state_ = unstable;
  // Since UNSTABLE was last entered.
  std::int64_t windows_ = 0;
  std::int64_t hits_ = 0;

  std::int64_t transitions_ = 0;
  std::array<std::int64_t, 3> accesses_in_{};
};

}  // namespace arcsweep
