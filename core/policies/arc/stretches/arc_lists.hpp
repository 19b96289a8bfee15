#pragma once

#include "core/bits/recency_list.hpp"
#include "core/policies/arc/stretches/arc_rules.hpp"
#include "core/replay/single_accesses.hpp"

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

  // For single accesses. The hot pages are those of L2.
  [[nodiscard]] RecencyCursor margin() const { return l2_.cursor(top); }
  Horizons horizons(RecencyCursor& margin, Position now) {
    l2_.catch_up(top, lengths_.t2, now);
    return {l2_.safe_from(margin, lengths_.t2, now), l2_.catch_up(whole, lengths_.l2, now),
            l1_.catch_up(whole, lengths_.l1, now)};
  }
  [[nodiscard]] bool is_hot(Position position) const { return l2_.has(position); }
  void prefetch_hot(Position position) const { l2_.prefetch(position); }
  void pass(bool hit, Position from, Position now) {
    l2_.lift_if(hit, from);
    l2_.land(now, Bits{hit} << now % window_length, 0);  // At once, since the next access may ask.
  }
  void passed(Position word_start, Bits /*all*/, Bits misses) {
    if (misses == 0) return;
    lengths_.miss(std::popcount(misses), target_.t1_kept());
    l1_.land(word_start, misses, std::popcount(misses));
  }

  [[nodiscard]] Reading read(const Tally& tally) const {
    return tally.read(lengths_.t1 + lengths_.t2, [&](const PositionSet& dirty) {
      return l1_.count_shared(top, lengths_.t1, dirty) + l2_.count_shared(top, lengths_.t2, dirty);
    });
  }

 private:
  enum Bound : std::size_t { top, whole };
  using List = RecencyList<2>;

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
