// An access hits if its page's previous access lies after the end of the cache's list. That end moves slowly,
// so two cursors hem it in, and each word of 64 positions is labelled with how many cursors of each kind have
// reached it. Where the two numbers agree, they are the number of sizes that miss.
#include "core/policies/recency/lru_cursors.hpp"

#include <algorithm>
#include <array>

#include "core/bits/dispatch.hpp"
#include "core/bits/position_set.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_cursor_sizes = 15;

class LruCursors final : public Cache {
 public:
  LruCursors(const Trace& trace, std::span<const Point> points)
      : never_(trace.shape.accesses + 2 * longest_step),
        repeated_(never_),
        labels_(never_ / window_length + 1) {
    for (const Point& point : points) lists_.push_back({.c = static_cast<std::int64_t>(point.size)});
    std::ranges::sort(lists_, {}, &List::c);
    for (const Point& point : points)
      ranks_.push_back(std::ranges::find(lists_, static_cast<std::int64_t>(point.size), &List::c) -
                       lists_.begin());
    labels_.back() = {static_cast<std::uint8_t>(lists_.size()), static_cast<std::uint8_t>(lists_.size())};
    step_ = std::clamp<std::int64_t>(lists_.front().c / 256, 1, longest_step / window_length) * window_length;
  }

  void replay(const Segment& segment, HitLog /*log*/) override {
    dispatch_bits([&] { segment.runs == segment.accesses() ? serve<true>(segment) : serve<false>(segment); });
    position_ = segment.end;
  }

  [[nodiscard]] std::size_t size() const override { return ranks_.size(); }

  [[nodiscard]] std::vector<Reading> read() const override {
    std::vector<Reading> readings;
    for (const std::size_t rank : ranks_) {
      const auto [misses, bytes] = missed_at(rank);
      const std::uint64_t resident = std::min(misses, static_cast<std::uint64_t>(lists_[rank].c));
      readings.push_back(
          {{.hits = position_ - misses, .insertions = misses, .clean_evictions = misses - resident},
           {bytes, bytes}});
    }
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i].hits = position_ - missed_at(ranks_[i]).accesses;
  }

 private:
  static constexpr std::int64_t longest_step = 512;

  struct Label {
    std::uint8_t surely_missing;
    std::uint8_t maybe_missing;
  };

  struct Sum {
    std::uint64_t accesses = 0;
    std::uint64_t bytes = 0;
  };

  // Its members are the accesses that have not been repeated. A member that both cursors have counted may
  // vanish.
  struct List {
    std::int64_t c;
    std::int64_t uncounted = 0;  // Evicted members that were taken out of the cursors' counts.
    RecencyCursor inner, outer;
    std::size_t inner_labelled = 0;
    std::size_t outer_labelled = 0;
  };

  [[nodiscard]] Sum missed_at(std::size_t rank) const {
    Sum sum;
    for (std::size_t missing = rank + 1; missing <= lists_.size(); ++missing) {
      sum.accesses += sums_[missing].accesses;
      sum.bytes += sums_[missing].bytes;
    }
    return sum;
  }

  [[nodiscard]] std::int64_t evicted(std::size_t rank) const {
    return static_cast<std::int64_t>(missed_at(rank).accesses) - lists_[rank].uncounted - lists_[rank].c;
  }

  template <bool singles>
  void serve(const Segment segment) {
    const Label* const labels = labels_.data();
    const Position never = never_;
    Position position = segment.begin;
    Position next_step = next_step_;
    const auto forgotten = static_cast<std::int64_t>(lists_.back().outer_labelled) * window_length;
    // Pages that all sizes have forgotten count as new, which spares a wait for memory.
    const auto known = [&](Position previous) {
      return static_cast<std::int64_t>(previous) < forgotten ? never : previous;
    };
    for (std::size_t run = 0; run < segment.runs; ++run) {
      const Position ahead = known(segment.previous[run + Segment::look_ahead]);
      repeated_.prefetch(ahead);
      for (std::size_t k = 0; k < (singles ? 1 : segment.lengths[run]); ++k, ++position) {
        if (position == next_step) [[unlikely]]
          next_step = label_words(position);
        const Position last =
            known(segment.previous[run] == no_position ? no_position : segment.previous[run] + k);
        const Label label = labels[last / window_length];
        Sum& sum =
            sums_[label.surely_missing == label.maybe_missing ? label.surely_missing : look_up(last, label)];
        ++sum.accesses;
        sum.bytes += segment.bytes[run];
        repeated_.add(last);
      }
    }
    next_step_ = next_step;
  }

  std::size_t look_up(Position last, Label label) {
    std::size_t missing = label.surely_missing;
    for (std::size_t rank = label.surely_missing; rank < label.maybe_missing; ++rank) {
      List& list = lists_[rank];
      const int misses = list.outer.outside(Complement{repeated_}, evicted(rank), last) > 0 ? 1 : 0;
      list.inner.note_removal(last, 1);
      list.outer.note_removal(last, 1);
      list.uncounted += misses;
      missing += misses;
    }
    return missing;
  }

  // For the next step, each access of which evicts one page at most. Returns where it ends.
  Position label_words(Position now) {
    const Position end = now + static_cast<Position>(step_);
    for (std::size_t rank = 0; rank < lists_.size(); ++rank) {
      List& list = lists_[rank];
      const std::int64_t gone = evicted(rank);
      list.outer.advance(Complement{repeated_}, gone, now);
      const bool is_short = list.inner.advance(Complement{repeated_}, gone + step_, now);
      const std::size_t unsafe_words = is_short ? end / window_length : list.inner.word + 1;
      while (list.outer_labelled < list.outer.word) ++labels_[list.outer_labelled++].surely_missing;
      while (list.inner_labelled < unsafe_words) ++labels_[list.inner_labelled++].maybe_missing;
    }
    return end;
  }

  Position never_;  // Stands for the previous access of a new page.
  PositionSet repeated_;
  LargeVector<Label> labels_;
  std::vector<List> lists_;                        // By ascending size.
  std::vector<std::size_t> ranks_;                 // Of each point, among them.
  std::array<Sum, most_cursor_sizes + 1> sums_{};  // By the number of sizes that missed.
  std::int64_t step_;
  Position next_step_ = 0;
  Position position_ = 0;
};

}  // namespace

bool suits_lru_cursors(const TraceShape& trace, std::size_t points) {
  return trace.has_short_runs() && trace.writes == 0 && points <= most_cursor_sizes;
}

std::unique_ptr<Cache> make_lru_cursors(const Trace& trace, std::span<const Point> points) {
  return std::make_unique<LruCursors>(trace, points);
}

Demand lru_cursors_demand(const TraceShape& trace, std::size_t points) {
  return {static_cast<double>(trace.accesses * (7 + points)),
          PositionSet::bytes(trace.accesses) + large_block_bytes(trace.accesses / 32)};
}

}  // namespace arcsweep
