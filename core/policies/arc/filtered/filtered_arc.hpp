#pragma once

#include <optional>

#include "core/policies/arc/filtered/filter.hpp"
#include "core/policies/arc/filtered/ghost_places.hpp"
#include "core/policies/arc/filtered/marc_states.hpp"
#include "core/policies/arc/stretches/arc_lists.hpp"

namespace arcsweep {

// mARC without its state machine: ARC behind a filter that is on or off, counting by windows. A copy goes on
// from the same place.
class FilteredArc {
 public:
  FilteredArc(const Trace& trace, const Point& point);

  static std::uint64_t bytes(const TraceShape& trace);

  [[nodiscard]] Position window_end() const { return window_begin_ + window_length_; }
  [[nodiscard]] std::int64_t into_window() const {
    return static_cast<std::int64_t>(position_ - window_begin_);
  }

  // The segment must not pass the window's end. If it reaches it, the window is returned.
  std::optional<MarcStates::Window> replay(const Segment& segment, HitLog log);

  // Every change of state turns the filter on or off, so this is all that one does to the cache.
  void set_filtering(bool on);

  [[nodiscard]] Reading read() const { return arc_.read(tally_); }
  void sample(Sample& sample) const;

 private:
  ArcLists::Place find(Stretch& stretch);
  void serve_filtered(Stretch& stretch);

  ArcLists arc_;
  Filter filter_;
  GhostPlaces ghosts_;
  Tally tally_;
  bool filtering_ = false;

  std::uint64_t window_length_;
  Position window_begin_ = 0;
  Position position_ = 0;
  std::int64_t hits_before_ = 0;
  std::int64_t filter_hits_before_ = 0;
};

}  // namespace arcsweep
