#pragma once

#include <algorithm>
#include <bit>

#include "core/bits/dispatch.hpp"
#include "core/bits/recency_list.hpp"
#include "core/replay/cache.hpp"

// The fast way to write a policy: serve in one step each stretch of a run whose accesses fare alike.
namespace arcsweep {

// Up to 64 accesses of a run.
struct Stretch {
  Position position;
  Position previous;
  std::size_t run;  // Its index in the trace.
  Page page;
  bool write;
  std::int64_t length;

  [[nodiscard]] bool is_new() const { return previous == no_position; }
  // Keeps the first `most`, which is at least 1.
  void limit(std::int64_t most) { length = std::min(length, most); }
};

// Calls `serve(stretch)` until the segment is used up. It shortens the stretch to what it has served.
// Look-ups land all over the trace, so the sets that it reads are prefetched some runs ahead.
template <class Serve, class... Sets>
void for_each_stretch(const Segment& segment, Serve serve, const Sets&... sets) {
  dispatch_bits([&segment, serve, &sets...] {
    constexpr std::size_t ahead = 8;
    const Run* const last = &segment.runs.back();
    Position position = segment.begin;
    std::size_t index = segment.first_run;
    for (const Run& run : segment.runs) {
      [[maybe_unused]] const Position soon = (&run + std::min<std::ptrdiff_t>(ahead, last - &run))->previous;
      (sets.prefetch(soon), ...);
      Stretch stretch{position, run.previous, index++, run.page, run.write != 0, 0};
      position += run.length;
      do {
        stretch.length = std::min(static_cast<std::int64_t>(position - stretch.position), window_length);
        serve(stretch);
        const auto served = static_cast<Position>(stretch.length);
        stretch.position += served;
        stretch.previous += stretch.is_new() ? 0 : served;
        stretch.page += static_cast<Page>(served);
      } while (stretch.position < position);
    }
  });
}

// Whether the stretch's previous accesses are among the list's newest `length`; shortens it to those alike.
inline bool holds_stretch(RecencyList<1>& list, std::int64_t length, Stretch& stretch) {
  if (stretch.is_new()) return false;
  const Bits members = list.window(stretch.previous);
  if ((members & 1) == 0) {
    stretch.limit(std::countr_zero(members));
    return false;
  }
  stretch.limit(std::countr_one(members));
  const std::int64_t evicted = list.outside(0, stretch.previous, length);
  if (evicted > 0) stretch.limit(evicted);
  return evicted <= 0;
}

// For Demand: the time of a policy that goes by stretches.
inline double stretch_nanoseconds(const TraceShape& trace, double per_run, double per_access) {
  return per_run * static_cast<double>(trace.runs) + per_access * static_cast<double>(trace.accesses);
}

// Counts by stretches, and never hears of an eviction: what was inserted and is not resident was evicted, and
// what was made dirty and is not resident and dirty was evicted dirty.
class Tally {
 public:
  explicit Tally(const TraceShape& trace)
      : has_writes_(trace.writes > 0), dirty_(has_writes_ ? trace.accesses : 0) {}

  static std::uint64_t bytes(const TraceShape& trace) {
    return PositionSet::bytes(trace.writes > 0 ? trace.accesses : 0);
  }

  void begin(const Segment& segment, HitLog log) {
    log_ = log;
    log_begin_ = segment.begin;
  }

  void hit(const Stretch& stretch) {
    hits_ += stretch.length;
    if (has_writes_) {
      const Bits dirty = dirty_.window(stretch.previous) & first_bits(stretch.length);
      dirty_.add(stretch.position, stretch.write ? first_bits(stretch.length) : dirty);
      write_hits_ += stretch.write ? stretch.length : 0;
      made_dirty_ += stretch.write ? stretch.length - std::popcount(dirty) : 0;
    }
    if (log_ != nullptr) [[unlikely]]
      log_hits(stretch.position, stretch.length);
  }

  void insert(const Stretch& stretch) {
    insertions_ += stretch.length;
    if (stretch.write) {
      dirty_.add(stretch.position, first_bits(stretch.length));
      made_dirty_ += stretch.length;
    }
  }

  void bypass(const Stretch& stretch) { bypasses_ += stretch.length; }

  [[nodiscard]] std::int64_t hits() const { return hits_; }

  // `count_dirty(set)` tells how many resident pages have their latest access in the set.
  template <class CountDirty>
  [[nodiscard]] Counters counters(std::int64_t resident, CountDirty count_dirty) const {
    const auto whole = [](std::int64_t count) { return static_cast<std::uint64_t>(count); };
    const std::uint64_t dirty_evictions = has_writes_ ? whole(made_dirty_) - count_dirty(dirty_) : 0;
    return {.hits = whole(hits_),
            .write_hits = whole(write_hits_),
            .insertions = whole(insertions_),
            .bypasses = whole(bypasses_),
            .clean_evictions = whole(insertions_ - resident) - dirty_evictions,
            .dirty_evictions = dirty_evictions};
  }

 private:
  [[gnu::noinline]] void log_hits(Position first, std::int64_t count) {
    std::fill_n(log_ + (first - log_begin_), count, 1);
  }

  bool has_writes_;
  PositionSet dirty_;  // Accesses after which their page was dirty.
  std::int64_t hits_ = 0;
  std::int64_t write_hits_ = 0;
  std::int64_t insertions_ = 0;
  std::int64_t bypasses_ = 0;
  std::int64_t made_dirty_ = 0;
  HitLog log_ = nullptr;
  Position log_begin_ = 0;
};

}  // namespace arcsweep
