#pragma once

#include "core/bits/recency_list.hpp"
#include "core/policies/arc/stretches/arc_rules.hpp"
#include "core/replay/stretch.hpp"

namespace arcsweep {

// One ARC cache that serves stretches: two recency lists to find pages in, and the rules.
class ArcLists {
 public:
  enum class Found : std::uint8_t { nowhere, ghost, resident };

  // Where the pages of a stretch are.
  struct Place {
    Found found = Found::nowhere;
    bool in_l1 = false;
    Position first = no_position;
  };

  ArcLists(const ArcLimits& limits, const TraceShape& trace)
      : lengths_{.c = limits.c, .l1_max = limits.l1_max},
        target_(limits),
        l1_(trace.accesses),
        l2_(trace.accesses) {}

  static std::uint64_t bytes(const TraceShape& trace) { return 2 * PositionSet::bytes(trace.accesses); }

  [[nodiscard]] double p() const { return target_.p(); }
  [[nodiscard]] std::int64_t room() const { return lengths_.c - lengths_.t1 - lengths_.t2; }

  void prefetch(Position position) const {
    l1_.prefetch(position);
    l2_.prefetch(position);
  }

  // For pages that this cache last served from position `first` on. Shortens the stretch to those that are in
  // one list. Serving them cannot push the later ones out of it: hits evict nothing, ghost hits forget
  // nothing.
  Place find(Position first, Stretch& stretch) {
    if (stretch.limit_to_alike(l1_.window(first)))
      return {search(l1_, lengths_.t1, lengths_.l1, first, stretch), true, first};
    if (stretch.limit_to_alike(l2_.window(first)))
      return {search(l2_, lengths_.t2, lengths_.l2, first, stretch), false, first};
    return {};
  }

  // Hot pages are most of the accesses wherever a cache is of use. This serves them with the fewest steps,
  // and declines whatever needs more.
  bool serve_if_well_within_t2(Stretch& stretch, Tally& tally) {
    if (stretch.is_new() || !stretch.limit_to_alike(l2_.window(stretch.previous))) return false;
    if (!l2_.well_within(top, stretch.previous, lengths_.t2)) return false;
    l2_.renew(stretch.previous, stretch.position, stretch.length);
    tally.hit(stretch);
    return true;
  }

  void serve(const Place& place, const Stretch& stretch, Tally& tally) {
    const std::int64_t n = stretch.length;
    if (place.found == Found::nowhere) {
      lengths_.miss(n, target_.t1_kept());
      l1_.push(stretch.position, n);
      tally.insert(stretch);
      return;
    }
    place.in_l1 ? l1_.remove(place.first, n) : l2_.remove(place.first, n);
    l2_.push(stretch.position, n);
    if (place.found == Found::resident) {
      if (place.in_l1) lengths_.hit_in_t1(n);
      tally.hit(stretch);
    } else {
      place.in_l1 ? target_.ghost_hits<true>(lengths_, n) : target_.ghost_hits<false>(lengths_, n);
      tally.insert(stretch);
    }
  }

  // Where a trace has no runs the time goes into branches that cannot be predicted. But the position of the
  // previous access mostly tells at a glance whether a read is a hit in T2 or finds its page nowhere. Those
  // are served without a branch, and the rest by `serve(stretch)`.
  template <class Serve>
  void serve_single_reads(const Segment segment, Tally& tally, Serve serve) {
    RecencyCursor margin = l2_.cursor(top);
    for (Position position = segment.begin; position < segment.end;) {
      const Position end = std::min(segment.end, position - position % window_length + window_length);
      l2_.catch_up(top, lengths_.t2, position);
      const Horizons horizons{l2_.safe_from(margin, lengths_.t2, position),
                              l1_.catch_up(whole, lengths_.l1, position),
                              l2_.catch_up(whole, lengths_.l2, position)};
      while ((position = serve_at_a_glance(segment, position, end, horizons, tally)) < end) {
        const std::size_t run = position - segment.begin;
        Stretch stretch{position++, segment.previous[run], &segment.bytes[run], segment.pages[run], false, 1};
        margin.note_removal(stretch.previous, l2_.has(stretch.previous) ? 1 : 0);
        serve(stretch);
      }
    }
  }

  [[nodiscard]] Reading read(const Tally& tally) const {
    return tally.read(lengths_.t1 + lengths_.t2, [&](const PositionSet& dirty) {
      return l1_.count_shared(top, lengths_.t1, dirty) + l2_.count_shared(top, lengths_.t2, dirty);
    });
  }

 private:
  enum Bound : std::size_t { top, whole };
  using List = RecencyList<2>;

  // For one word of positions. They are signed, so that no_position lies before them all.
  struct Horizons {
    std::int64_t in_t2_from;
    std::int64_t l1_forgotten_before;
    std::int64_t l2_forgotten_before;
  };

  // Returns `end`, or the first position that needs a closer look.
  Position serve_at_a_glance(const Segment& segment, Position first, Position end, const Horizons horizons,
                             Tally& tally) {
    const Position* previous = segment.previous + (first - segment.begin);
    const std::uint64_t* bytes = segment.bytes + (first - segment.begin);
    Bits misses = 0;
    std::uint64_t missed_bytes = 0;
    Position position = first;
    for (; position < end; ++position, ++previous, ++bytes) {
      l2_.prefetch(previous[Segment::look_ahead]);
      const auto last = static_cast<std::int64_t>(*previous);
      const Position from = std::min(*previous, position);
      const bool in_l2 = l2_.has(from);
      const bool hit = in_l2 & (last >= horizons.in_t2_from);
      const bool miss = last < (in_l2 ? horizons.l2_forgotten_before : horizons.l1_forgotten_before);
      if (hit == miss) break;
      l2_.renew_if(hit, from, position);
      misses |= Bits{miss} << position % window_length;
      missed_bytes += *bytes & (0 - std::uint64_t{miss});
    }
    tally.add_reads(static_cast<std::int64_t>(position - first), std::popcount(misses), missed_bytes);
    if (misses == 0) return position;
    lengths_.miss(std::popcount(misses), target_.t1_kept());
    l1_.push_bits(first - first % window_length, misses);
    return position;
  }

  static Found search(List& list, std::int64_t top_length, std::int64_t whole_length, Position first,
                      Stretch& stretch) {
    if (!list.passed(whole, first)) {
      const std::int64_t evicted = list.outside(top, first, top_length);
      if (evicted <= 0) return Found::resident;
      stretch.limit(evicted);
    }
    const std::int64_t forgotten = list.outside(whole, first, whole_length);
    if (forgotten <= 0) return Found::ghost;
    stretch.limit(forgotten);
    return Found::nowhere;
  }

  ArcLengths<std::int64_t> lengths_;
  ArcTarget target_;
  List l1_;
  List l2_;
};

}  // namespace arcsweep
