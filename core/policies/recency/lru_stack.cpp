#include "core/policies/recency/lru_stack.hpp"

#include <algorithm>

#include "core/bits/stack_depths.hpp"
#include "core/policies/recency/lru_cursors.hpp"
#include "core/replay/course.hpp"
#include "core/replay/stretch.hpp"

namespace arcsweep {
namespace {

// A level is an index into the ascending sizes. What holds at one level holds at all above it, so each event
// is counted once, at its lowest level. The level after the last means at no size.
class LruStack final : public Cache {
 public:
  LruStack(const Trace& trace, std::span<const Point> points)
      : depths_(trace.shape.accesses),
        pages_(trace.shape.writes > 0 ? trace.shape.footprint : 0),
        totals_(points.size() + 1) {
    for (const Point& point : points) sizes_.push_back(point.size);
    std::ranges::sort(sizes_);
    for (const Point& point : points) levels_.push_back(level_of(point.size - 1));
  }

  static std::uint64_t bytes(const TraceShape& trace) {
    return StackDepths::bytes(trace.accesses) + (trace.writes > 0 ? trace.footprint * sizeof(PageState) : 0);
  }

  void replay(const Segment& segment, HitLog /*log*/) override {
    for_each_stretch(segment, [&](Stretch& stretch) {
      Level level = nowhere();
      if (stretch.is_new()) {
        seen_ += stretch.length;
      } else {
        // Each page of a stretch is one nearer the top than the one before, which then moves above it.
        stretch.limit(window_length - static_cast<std::int64_t>(stretch.previous % window_length));
        level = level_of(depths_.depth(stretch.previous, stretch.position));
        depths_.repeat(stretch.previous, stretch.length);
      }
      totals_[level].hits += stretch.length;
      totals_[level].hit_bytes += stretch.all_bytes();
      if (!pages_.empty()) follow_writes(stretch, level);
    });
    position_ = segment.end;
  }

  [[nodiscard]] std::size_t size() const override { return levels_.size(); }

  [[nodiscard]] std::vector<Reading> read() const override {
    std::vector<Totals> totals = totals_;
    for (const PageState& page : pages_) {
      if (page.dirty_from >= nowhere()) continue;
      ++totals[std::max(page.dirty_from, level_of(depths_.depth(page.latest, position_)))].not_evicted_dirty;
    }
    accumulate(totals);
    std::vector<Reading> readings;
    for (const Level level : levels_) {
      const Totals& total = totals[level];
      const std::uint64_t insertions = position_ - total.hits;
      const std::uint64_t dirty_evictions = totals.back().write_hits - total.not_evicted_dirty;
      const std::uint64_t missed_bytes = totals.back().hit_bytes - total.hit_bytes;
      readings.push_back(
          {.counters = {.hits = total.hits,
                        .write_hits = total.write_hits,
                        .insertions = insertions,
                        .clean_evictions = insertions - std::min(seen_, sizes_[level]) - dirty_evictions,
                        .dirty_evictions = dirty_evictions},
           .weights = {missed_bytes, missed_bytes + total.write_hit_bytes}});
    }
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    std::vector<Totals> totals = totals_;
    accumulate(totals);
    for (std::size_t i = 0; i < samples.size(); ++i) samples[i].hits = totals[levels_[i]].hits;
  }

 private:
  using Level = std::uint32_t;

  struct Totals {
    std::uint64_t hits = 0;
    std::uint64_t hit_bytes = 0;
    std::uint64_t write_hits = 0;
    std::uint64_t write_hit_bytes = 0;
    // Writes that were overwritten in the cache or are there still. Every other write was evicted.
    std::uint64_t not_evicted_dirty = 0;
  };

  struct PageState {
    Position latest = 0;
    Level dirty_from = ~Level{0};  // The lowest level that has held the page ever since it was written.
  };

  [[nodiscard]] Level nowhere() const { return static_cast<Level>(sizes_.size()); }

  // A binary search without branches, since depths are unpredictable.
  [[nodiscard]] Level level_of(std::uint64_t depth) const {
    std::size_t level = 0;
    for (std::size_t left = sizes_.size(); left > 1; left -= left / 2) {
      level += sizes_[level + left / 2 - 1] <= depth ? left / 2 : 0;
    }
    return static_cast<Level>(level + (sizes_[level] <= depth ? 1 : 0));
  }

  void follow_writes(const Stretch& stretch, Level level) {
    if (stretch.write) {
      totals_[level].write_hits += stretch.length;
      totals_[level].write_hit_bytes += stretch.all_bytes();
    }
    for (Page k = 0; k < stretch.length; ++k) {
      PageState& page = pages_[stretch.page + k];
      const Level dirty_from = std::clamp(page.dirty_from, level, nowhere());
      if (stretch.write) ++totals_[dirty_from].not_evicted_dirty;
      page = {stretch.position + k, stretch.write ? 0 : dirty_from};
    }
  }

  static void accumulate(std::vector<Totals>& totals) {
    for (std::size_t level = 1; level < totals.size(); ++level) {
      totals[level].hits += totals[level - 1].hits;
      totals[level].hit_bytes += totals[level - 1].hit_bytes;
      totals[level].write_hits += totals[level - 1].write_hits;
      totals[level].write_hit_bytes += totals[level - 1].write_hit_bytes;
      totals[level].not_evicted_dirty += totals[level - 1].not_evicted_dirty;
    }
  }

  StackDepths depths_;
  std::vector<PageState> pages_;  // Empty if the trace has no writes.
  std::vector<Totals> totals_;
  std::vector<std::uint64_t> sizes_;
  std::vector<Level> levels_;  // By point.
  std::uint64_t seen_ = 0;
  Position position_ = 0;
};

std::string lru_family(const Point& point, const TraceShape& /*trace*/) {
  return point.cost ? "" : course_key(point);
}

Demand stack_demand(const Point& /*largest*/, std::size_t points, const TraceShape& trace) {
  if (suits_lru_cursors(trace, points)) return lru_cursors_demand(trace, points);
  const double per_run = 40 + 2.0 * static_cast<double>(std::bit_width(points));
  return {
      stretch_nanoseconds(trace, per_run, trace.writes > 0 ? 4 : 0.5) + 1000.0 * static_cast<double>(points),
      LruStack::bytes(trace)};
}

void replay_stack(const Trace& trace, std::span<const Point> points, BatchHost& host) {
  if (suits_lru_cursors(trace.shape, points.size()))
    return run_course(trace, points, *make_lru_cursors(trace, points), host);
  LruStack stack(trace, points);
  run_course(trace, points, stack, host);
}

}  // namespace

const Sharing lru_sharing{Method::stack, 16'384, lru_family, stack_demand, replay_stack};

}  // namespace arcsweep
