#include "core/policies/arc/filtered/filtered_arc.hpp"

namespace arcsweep {

FilteredArc::FilteredArc(const Trace& trace, const Point& point)
    : arc_(ArcLimits(point.settings, point.size), trace.shape),
      filter_(trace, point),
      ghosts_(trace.shape),
      tally_(trace.shape),
      window_length_(point.settings.whole("sample")) {}

std::uint64_t FilteredArc::bytes(const TraceShape& trace) {
  return ArcLists::bytes(trace) + Filter::bytes(trace) + GhostPlaces::bytes(trace) + Tally::bytes(trace);
}

inline ArcLists::Place FilteredArc::find(Stretch& stretch) {
  return stretch.is_new() ? ArcLists::Place{} : arc_.find(ghosts_.place_of(stretch), stretch);
}

inline void FilteredArc::serve_filtered(Stretch& stretch) {
  if (arc_.serve_if_well_within_t2(stretch, tally_)) return filter_.hit(stretch);
  const ArcLists::Place place = find(stretch);
  if (place.found == ArcLists::Found::resident) {
    filter_.hit(stretch);
  } else if (!filter_.admit(stretch, arc_.room())) {
    if (place.found == ArcLists::Found::ghost) ghosts_.keep(stretch, place.first);
    tally_.bypass(stretch);
    return;
  }
  arc_.serve(place, stretch, tally_);
}

std::optional<MarcStates::Window> FilteredArc::replay(const Segment& segment, HitLog log) {
  tally_.begin(segment, log);
  if (filtering_) {
    for_each_stretch(
        segment, [this](Stretch& stretch) { serve_filtered(stretch); }, arc_, ghosts_, filter_);
  } else {
    for_each_stretch(
        segment, [this](Stretch& stretch) { arc_.serve(find(stretch), stretch, tally_); }, arc_, ghosts_);
  }
  position_ = segment.end;
  if (position_ < window_end()) return std::nullopt;
  const MarcStates::Window window{into_window(), tally_.hits() - hits_before_,
                                  filter_.filter_hits() - filter_hits_before_};
  window_begin_ = position_;
  hits_before_ = tally_.hits();
  filter_hits_before_ = filter_.filter_hits();
  return window;
}

void FilteredArc::set_filtering(bool on) {
  if (on != filtering_) filter_.reset();
  filtering_ = on;
}

void FilteredArc::sample(Sample& sample) const {
  sample.hits = static_cast<std::uint64_t>(tally_.hits());
  sample.p = arc_.p();
}

}  // namespace arcsweep
