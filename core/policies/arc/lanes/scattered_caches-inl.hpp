#if defined(ARCSWEEP_SCATTERED_CACHES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ARCSWEEP_SCATTERED_CACHES_INL
#undef ARCSWEEP_SCATTERED_CACHES_INL
#else
#define ARCSWEEP_SCATTERED_CACHES_INL
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "core/policies/arc/lanes/lane_sums-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace arcsweep::HWY_NAMESPACE {

// Many ARC caches on a trace without runs, where counting a page's depth in each would be most of the time.
//
// A lane's L1 is the accesses that found their page nowhere and have not been repeated, and its L2 the other
// accesses that have not. Each list has two bounds, the ends of its resident part and of the whole, and for
// each of those the lane knows a position that is surely within it and one that is surely beyond. So vectors
// decide nearly every access by comparing, and only a page that is close to a bound is looked up.
class ScatteredCaches final : public Cache {
 public:
  ScatteredCaches(const Trace& trace, std::span<const Point> points)
      : arcs_(points),
        points_(points.size()),
        used_(detail::first_bits(static_cast<std::int64_t>(points_))),
        accesses_(trace.shape.accesses),
        words_(accesses_ / window_length + 1),
        repeated_(accesses_),
        entered_l1_(points_ * words_),
        in_l1_(trace.shape.footprint),
        dirty_(trace.shape.writes > 0 ? trace.shape.footprint : 0) {
    look_ahead();
  }

  HWY_FLATTEN void replay(const Segment& shared, HitLog /*log*/) override {
    const Segment segment = shared;
    for (std::size_t run = 0; run < segment.runs; ++run) {
      __builtin_prefetch(in_l1_.data() + segment.pages[run + Segment::look_ahead]);
      repeated_.prefetch(segment.previous[run + Segment::look_ahead]);
      Page page = segment.pages[run];
      Position previous = segment.previous[run];
      for (const Page end = page + segment.lengths[run];; previous += previous != no_position ? 1 : 0) {
        const LaneSet missed = serve(in_l1_[page], previous, segment.bytes[run]);
        if (!dirty_.empty()) follow_write(page, segment.writes[run] != 0, ~missed, segment.bytes[run]);
        repeated_.add(std::min(previous, accesses_));  // A new page sets the spare bit.
        if (++position_ % window_length == 0) close_word();
        if (++page == end) break;
      }
    }
    settle_misses();
  }

  [[nodiscard]] std::size_t size() const override { return points_; }

  [[nodiscard]] std::vector<Reading> read() const override {
    const std::array<std::uint64_t, most_lanes> still_dirty = count_dirty();
    std::vector<Reading> readings;
    for (std::size_t lane = 0; lane < points_; ++lane) {
      // Every write is overwritten in the cache, or is there still, or was evicted.
      const std::uint64_t dirty_evictions = writes_ - overwrites_[lane] - still_dirty[lane];
      const auto resident = static_cast<std::uint64_t>(arcs_.t1.lane[lane]) + arcs_.t2.lane[lane];
      readings.push_back({{.hits = position_ - misses_[lane],
                           .write_hits = write_hits_[lane],
                           .insertions = misses_[lane],
                           .clean_evictions = misses_[lane] - resident - dirty_evictions,
                           .dirty_evictions = dirty_evictions},
                          {missed_bytes_[lane], missed_bytes_[lane] + write_hit_bytes_[lane]}});
    }
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    for (std::size_t lane = 0; lane < points_; ++lane) {
      samples[lane].hits = position_ - misses_[lane];
      samples[lane].p = arcs_.targets[lane].p();
    }
  }

 private:
  enum Side : std::size_t { l2, l1 };

  // In all lanes. Pages last used from `within` on are within it, and those used before `beyond` are not.
  struct Bound {
    ByLane within, beyond;
    ByLane before_within;  // So many members lie before `within`, or more.
    std::array<RecencyCursor, most_lanes> inner{}, outer{};

    void note_removal(std::size_t lane, Position member) {
      inner[lane].note_removal(member, 1);
      outer[lane].note_removal(member, 1);
      before_within.lane[lane] -= static_cast<std::int64_t>(member) < within.lane[lane] ? 1 : 0;
      beyond.lane[lane] = static_cast<std::int32_t>(outer[lane].position());
    }
  };

  // L1 or L2.
  struct Lists {
    ByLane members;  // With those that are forgotten.
    Bound top, whole;
  };

  // Where the lanes have a page.
  struct Found {
    LaneSet resident = 0;
    LaneSet ghost = 0;
    LaneSet nowhere = 0;
  };

  // One lane's list.
  struct Members {
    const Bits* entered_l1;
    const PositionSet& repeated;
    Bits flip;

    [[nodiscard]] Bits word(std::size_t index) const {
      return (entered_l1[index] ^ flip) & ~repeated.word(index);
    }
  };

  struct Written {
    LaneSet dirty;
    Position latest;
  };

  [[nodiscard]] Members members_of(std::size_t lane, std::size_t side) const {
    return {&entered_l1_[lane * words_], repeated_, Bits{side} - 1};
  }
  [[nodiscard]] const ByLane& resident(std::size_t side) const { return side == l1 ? arcs_.t1 : arcs_.t2; }
  [[nodiscard]] const ByLane& remembered(std::size_t side) const { return side == l1 ? arcs_.l1 : arcs_.l2; }

  // Returns the lanes that miss.
  LaneSet serve(LaneSet& in_l1, Position previous, std::uint64_t bytes) {
    const auto last = static_cast<std::int64_t>(previous);
    if ((in_l1 == 0) & (last >= in_t2_everywhere_)) return 0;
    if (last < forgotten_everywhere_[in_l1 == used_ ? l1 : l2]) {
      ++misses_owed_;
      missed_everywhere_ |= Bits{1} << position_ % window_length;
      misses_.add_everywhere(1);
      missed_bytes_.add_everywhere(bytes);
      return in_l1 = used_;
    }
    Found found = compare(in_l1, previous);
    for_each_lane(found.ghost & used_ & in_l1, [&](std::size_t lane) { serve_ghost<l1>(lane); });
    for_each_lane(found.ghost & used_ & ~in_l1, [&](std::size_t lane) { serve_ghost<l2>(lane); });
    if (const LaneSet unclear = used_ & ~(found.resident | found.ghost | found.nowhere); unclear != 0) {
      for_each_lane(unclear & in_l1, [&](std::size_t lane) { look_up<l1>(lane, previous, found); });
      for_each_lane(unclear & ~in_l1, [&](std::size_t lane) { look_up<l2>(lane, previous, found); });
    }
    in_l1 = found.nowhere & used_;
    misses_.add(~found.resident, 1, arcs_.lanes);
    missed_bytes_.add(~found.resident, bytes, arcs_.lanes);
    return ~found.resident;
  }

  // Finds the page where the position of its last use tells enough, and serves it there, unless it is a
  // ghost.
  Found compare(LaneSet in_l1, Position previous) {
    const Lanes last = all(static_cast<std::int64_t>(previous));
    // A short T1 has no position that is surely within it, but this word's members are at hand to be counted.
    const bool is_recent = previous / window_length == position_ / window_length && in_l1 != 0;
    const Bits since = ~repeated_.word(position_ / window_length) & ~Bits{0} << previous % window_length;
    const Lanes owed = all(std::exchange(misses_owed_, 0));
    ByLane& entering = entering_l1_[position_ / row_length % 2];
    const Lanes bit = all(1U << position_ % row_length);
    auto& [list2, list1] = lists_;
    Found found;
    for (std::size_t i = 0, lanes = arcs_.lanes; i < lanes; i += width) {
      const Mask of_l1 = lane_mask(in_l1 >> i);
      const auto is_before = [&](const ByLane& one, const ByLane& two)
                                 HWY_ATTR { return choose(of_l1, one.at(i), two.at(i)) > last; };
      Mask resident = hn::Not(is_before(list1.top.within, list2.top.within));
      const Mask ghost = hn::AndNot(is_before(list1.whole.within, list2.whole.within),
                                    is_before(list1.top.beyond, list2.top.beyond));
      const Mask nowhere = is_before(list1.whole.beyond, list2.whole.beyond);
      const Lanes misses = owed + only(nowhere, all(1));
      ArcLengths<Lanes> arc = arcs_.at(i);
      arc.miss(misses, arcs_.t1_kept.at(i));
      if (is_recent) resident = hn::Or(resident, hn::AndNot(count_entered(i, since) > arc.t1, of_l1));
      arc.hit_in_t1(only(hn::And(resident, of_l1), all(1)));
      arcs_.set(i, arc);
      const Lanes promoted = only(hn::And(hn::Or(resident, ghost), of_l1), all(1));
      list1.members.add(i, misses - promoted);
      list2.members.add(i, promoted);
      entering.add(i, only(nowhere, bit));
      found.resident |= lane_bits(resident) << i;
      found.ghost |= lane_bits(ghost) << i;
      found.nowhere |= lane_bits(nowhere) << i;
    }
    return found;
  }

  // Those of these positions, in the open word, that entered L1.
  [[nodiscard]] Lanes count_entered(std::size_t i, Bits positions) const {
    const auto half = [&](std::size_t row) HWY_ATTR {
      return popcount(entering_l1_[row].at(i) &
                      all(static_cast<std::uint32_t>(positions >> row * row_length)));
    };
    return half(0) + half(1) + std::popcount(missed_everywhere_ & positions);
  }

  template <Side side>
  void serve_ghost(std::size_t lane) {
    ArcTarget::Lengths arc = arcs_.of_lane(lane);
    arcs_.targets[lane].ghost_hit<side == l1>(arc);
    arcs_.set_lane(lane, arc);
    Bound& top = lists_[side].top;
    --top.inner[lane].before;
    --top.outer[lane].before;
    --top.before_within.lane[lane];
  }

  template <Side side>
  void look_up(std::size_t lane, Position previous, Found& found) {
    if (previous / window_length == position_ / window_length) store_word(lane);
    ByLane& count = lists_[side].members;
    Bound& top = lists_[side].top;
    Bound& whole = lists_[side].whole;
    const Members members = members_of(lane, side);
    const auto is_within = [&](Bound& bound, const ByLane& length) {
      return bound.outer[lane].outside(members, count.lane[lane] - length.lane[lane], previous) <= 0;
    };
    ArcTarget::Lengths arc = arcs_.of_lane(lane);
    Side entered = l2;
    if (is_within(top, resident(side))) {
      if (side == l1) arc.hit_in_t1(1);
      found.resident |= LaneSet{1} << lane;
    } else if (is_within(whole, remembered(side))) {
      arcs_.targets[lane].ghost_hit<side == l1>(arc);
    } else {
      arc.miss(1, arcs_.t1_kept.lane[lane]);
      entered = l1;
      entering_l1_[position_ / row_length % 2].lane[lane] |=
          static_cast<std::int32_t>(1U << position_ % row_length);
      found.nowhere |= LaneSet{1} << lane;
    }
    arcs_.set_lane(lane, arc);
    --count.lane[lane];
    ++lists_[entered].members.lane[lane];
    top.note_removal(lane, previous);
    whole.note_removal(lane, previous);
  }

  // The rule takes any number of misses at once, so it waits until the lengths are needed.
  void settle_misses() {
    arcs_.miss_everywhere(misses_owed_);
    for (std::size_t i = 0; i < arcs_.lanes; i += width) lists_[l1].members.add(i, all(misses_owed_));
    misses_owed_ = 0;
  }

  [[nodiscard]] Bits open_word(std::size_t lane) const {
    const auto half = [&](std::size_t row) {
      return Bits{static_cast<std::uint32_t>(entering_l1_[row].lane[lane])};
    };
    return missed_everywhere_ | half(0) | half(1) << row_length;
  }
  void store_word(std::size_t lane) {
    entered_l1_[lane * words_ + position_ / window_length] = open_word(lane);
  }

  HWY_NOINLINE HWY_FLATTEN void close_word() {
    Bits* word = &entered_l1_[position_ / window_length - 1];
    for (std::size_t lane = 0; lane < points_; ++lane) word[lane * words_] = open_word(lane);
    entering_l1_ = {};
    missed_everywhere_ = 0;
    settle_misses();
    look_ahead();
  }

  // Sees to it that what is within a bound stays so through the next word.
  void look_ahead() {
    for (const Side side : {l2, l1}) {
      ByLane& count = lists_[side].members;
      Bound& top = lists_[side].top;
      Bound& whole = lists_[side].whole;
      const LaneSet tight_top = find_tight(top, count, resident(side));
      const LaneSet tight_whole = find_tight(whole, count, remembered(side));
      // Forgotten members vanish unnoted, so all cursors must have counted them: the top's are kept ahead.
      for_each_lane(tight_top | tight_whole,
                    [&](std::size_t lane) { catch_up(top, lane, side, resident(side)); });
      for_each_lane(tight_whole, [&](std::size_t lane) { catch_up(whole, lane, side, remembered(side)); });
      if (tight_whole != 0)
        forgotten_before_[side] = *std::min_element(whole.beyond.lane, whole.beyond.lane + points_);
      if ((tight_top | tight_whole) != 0 && side == l2)
        in_t2_everywhere_ = *std::max_element(top.within.lane, top.within.lane + points_);
    }
    forgotten_everywhere_ = {std::min(forgotten_before_[l2], forgotten_before_[l1]), forgotten_before_[l1]};
  }

  // An access takes at most one member out of a bound.
  [[nodiscard]] LaneSet find_tight(const Bound& bound, const ByLane& members, const ByLane& length) const {
    LaneSet ample = 0;
    for (std::size_t i = 0; i < arcs_.lanes; i += width)
      ample |= lane_bits(bound.before_within.at(i) > members.at(i) - length.at(i) + window_length) << i;
    return used_ & ~ample;
  }

  void catch_up(Bound& bound, std::size_t lane, Side side, const ByLane& length) {
    const Members members = members_of(lane, side);
    const std::int64_t evicted = lists_[side].members.lane[lane] - length.lane[lane];
    // A wider margin lasts longer, but has more pages looked up.
    const std::int64_t margin = evicted + 2 * window_length + length.lane[lane] / 128;
    bound.outer[lane].advance(members, evicted, position_);
    const bool is_short = bound.inner[lane].advance(members, margin, position_);
    bound.before_within.lane[lane] = is_short ? 0 : static_cast<std::int32_t>(margin + 1);
    bound.within.lane[lane] = static_cast<std::int32_t>(bound.inner[lane].position() + window_length);
    bound.beyond.lane[lane] = static_cast<std::int32_t>(bound.outer[lane].position());
  }

  void follow_write(Page page, bool write, LaneSet hit, std::uint64_t bytes) {
    const LaneSet dirty = dirty_[page].dirty & hit;
    dirty_[page] = {write ? used_ : dirty, position_};
    if (!write) return;
    ++writes_;
    write_hits_.add(hit, 1, arcs_.lanes);
    write_hit_bytes_.add(hit, bytes, arcs_.lanes);
    overwrites_.add(dirty, 1, arcs_.lanes);
  }

  // Where the resident part of a lane's list begins.
  [[nodiscard]] Position oldest_resident(std::size_t lane, std::size_t side) const {
    const Members members = members_of(lane, side);
    const std::int64_t evicted = lists_[side].members.lane[lane] - resident(side).lane[lane];
    RecencyCursor top = lists_[side].top.outer[lane];
    const bool is_open = top.advance(members, evicted, position_);
    Bits word =
        is_open ? (open_word(lane) ^ members.flip) & ~repeated_.word(top.word) : members.word(top.word);
    for (; top.before < evicted; ++top.before) word &= word - 1;
    return static_cast<Position>(top.position() + std::countr_zero(word));
  }

  // The resident pages that are dirty, by lane.
  [[nodiscard]] std::array<std::uint64_t, most_lanes> count_dirty() const {
    std::array<std::array<Position, 2>, most_lanes> oldest{};
    Position oldest_anywhere = no_position;
    for (std::size_t lane = 0; lane < points_; ++lane) {
      oldest[lane] = {oldest_resident(lane, l2), oldest_resident(lane, l1)};
      oldest_anywhere = std::min({oldest_anywhere, oldest[lane][l2], oldest[lane][l1]});
    }
    std::array<std::uint64_t, most_lanes> counts{};
    for (std::size_t page = 0; page < dirty_.size(); ++page) {
      const Position latest = dirty_[page].latest;
      for_each_lane(latest < oldest_anywhere ? 0 : dirty_[page].dirty, [&](std::size_t lane) {
        counts[lane] += latest >= oldest[lane][in_l1_[page] >> lane & 1] ? 1 : 0;
      });
    }
    return counts;
  }

  LaneArcs arcs_;
  std::array<Lists, 2> lists_;
  std::array<ByLane, 2> entering_l1_;  // The two halves of the word that is not yet in entered_l1_,
  Bits missed_everywhere_ = 0;         // and its bits that all lanes share.
  LaneSums misses_, missed_bytes_, write_hits_, write_hit_bytes_, overwrites_;

  std::size_t points_;
  LaneSet used_;
  std::uint64_t accesses_;
  std::size_t words_;
  PositionSet repeated_;
  LargeVector<Bits> entered_l1_;  // A bitmap of positions for each lane.
  LargeVector<LaneSet> in_l1_;    // By page: the same bits, of its latest access.
  LargeVector<Written> dirty_;    // By page. Empty if the trace has no writes.

  std::int64_t in_t2_everywhere_ = 0;                   // For pages of L2 that were used from here on.
  std::array<std::int64_t, 2> forgotten_before_{};      // In all lanes, by side.
  std::array<std::int64_t, 2> forgotten_everywhere_{};  // For any page, and for one that is in L1 everywhere.
  std::int64_t misses_owed_ = 0;
  Position position_ = 0;
  std::uint64_t writes_ = 0;
};

}  // namespace arcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
