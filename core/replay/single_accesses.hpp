#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/replay/stretch.hpp"

// Where a trace has no runs, stretches save nothing, and the time goes into branches that cannot be
// predicted. But the position of the previous access mostly tells at a glance what an access is: a hit that
// only renews its page, or a miss of a page long forgotten. Those are served without a branch.
//
// `Lists` keeps the pages of such hits in one RecencyList, and has
//
//   RecencyCursor margin();                                      // of that list
//   Horizons horizons(RecencyCursor&, Position now);             // for the rest of now's word
//   bool is_hot(Position) const;                          // whether this access is a member of that list
//   void pass(bool hit, Position from, Position now);     // for each hit or miss
//   void passed(Position word_start, Bits all, Bits misses);  // after some of them
namespace arcsweep {

// Signed, so that no_position lies before them all.
struct Horizons {
  std::int64_t safe;            // Hot pages used from here on are resident.
  std::int64_t hot_forgotten;   // Those used before this are forgotten,
  std::int64_t cold_forgotten;  // and so are other pages before this.
};

// Serves accesses from `position` on, and returns `end` or the first that needs a closer look.
template <class Lists>
Position serve_at_a_glance(const Segment& segment, Position position, Position end, const Horizons horizons,
                           Lists& lists, Tally& tally) {
  const Position first = position;
  const Position* previous = segment.previous + (position - segment.begin);
  const std::uint64_t* bytes = segment.bytes + (position - segment.begin);
  Bits misses = 0;
  std::uint64_t missed_bytes = 0;
  for (; position < end; ++position, ++previous, ++bytes) {
    lists.prefetch_hot(previous[Segment::look_ahead]);
    const auto last = static_cast<std::int64_t>(*previous);
    const Position from = std::min(*previous, position);
    const bool hot = lists.is_hot(from);
    const bool hit = hot & (last >= horizons.safe);
    const bool miss = last < (hot ? horizons.hot_forgotten : horizons.cold_forgotten);
    if (hit == miss) break;
    lists.pass(hit, from, position);
    misses |= Bits{miss} << position % window_length;
    missed_bytes += *bytes & (0 - std::uint64_t{miss});
  }
  if (position == first) return position;
  const Bits all = first_bits(static_cast<std::int64_t>(position - first)) << first % window_length;
  lists.passed(first - first % window_length, all, misses);
  tally.add_reads(static_cast<std::int64_t>(position - first), std::popcount(misses), missed_bytes);
  return position;
}

template <class Serve, class Lists>
void for_each_single_access(const Segment segment, Serve serve, Lists& lists, Tally& tally) {
  RecencyCursor margin = lists.margin();
  for (Position position = segment.begin; position < segment.end;) {
    const Position end = std::min(segment.end, position - position % window_length + window_length);
    const Horizons horizons = lists.horizons(margin, position);
    while ((position = serve_at_a_glance(segment, position, end, horizons, lists, tally)) < end) {
      const std::size_t run = position - segment.begin;
      Stretch stretch{position++, segment.previous[run], &segment.bytes[run], segment.pages[run], false, 1};
      margin.note_removal(stretch.previous, lists.is_hot(stretch.previous) ? 1 : 0);
      serve(stretch);
    }
  }
}

// For Demand.
inline bool goes_at_a_glance(const TraceShape& trace) { return trace.has_short_runs() && trace.writes == 0; }

// As for_each_stretch, but `serve` is spared what it can be.
template <class Serve, class Lists>
void for_each_unclear_stretch(const Segment& segment, Serve serve, Lists& lists, Tally& tally) {
  if (segment.runs != segment.accesses() || !tally.only_counts())
    return for_each_stretch(segment, serve, lists);
  dispatch_bits([&segment, serve, &lists, &tally] { for_each_single_access(segment, serve, lists, tally); });
}

}  // namespace arcsweep
