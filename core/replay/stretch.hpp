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
  const std::uint64_t* bytes;  // Of each access.
  Page page;
  bool write;
  std::int64_t length;

  [[nodiscard]] bool is_new() const { return previous == no_position; }
  [[nodiscard]] std::uint64_t all_bytes() const { return *bytes * static_cast<std::uint64_t>(length); }
  // Keeps the first `most`, which is at least 1.
  void limit(std::int64_t most) {
    if (most < 1) __builtin_unreachable();
    length = std::min(length, most);
  }

  // Keeps the accesses whose bits equal the first one's, and returns that bit.
  bool limit_to_alike(Bits bits) {
    const Bits last_of_kind = (bits ^ bits >> 1) | Bits{1} << (window_length - 1);
    limit(std::countr_zero(last_of_kind) + 1);
    return (bits & 1) != 0;
  }
};

template <std::int64_t longest, class Serve, class... Sets>
void for_each_stretch_up_to(const Segment segment, Serve serve, const Sets&... sets) {
  // Where runs are short, the processor's own look-ahead is cheaper until the sets outgrow its caches.
  constexpr Position cached_positions = 4 << 20;
  const bool prefetch = longest > 1 || segment.begin > cached_positions;
  constexpr std::size_t runs_ahead = longest > 1 ? 8 : Segment::look_ahead;
  Position position = segment.begin;
  for (std::size_t run = 0; run < segment.runs; ++run) {
    if (prefetch) (sets.prefetch(segment.previous[run + runs_ahead]), ...);
    const Position previous = segment.previous[run];
    const std::uint64_t length = segment.lengths[run];
    const Position begin = position;
    do {
      const Position done = position - begin;
      Stretch stretch{
          .position = position,
          .previous = previous == no_position ? no_position : previous + done,
          .bytes = &segment.bytes[run],
          .page = segment.pages[run] + static_cast<Page>(done),
          .write = segment.writes[run] != 0,
          .length = longest == 1 ? 1 : std::min(static_cast<std::int64_t>(length - done), longest)};
      serve(stretch);
      position += static_cast<Position>(stretch.length);
    } while (position - begin < length);
  }
}

// Calls `serve(stretch)` until the segment is used up. It shortens the stretch to what it has served.
// Look-ups land all over the trace, so the sets that it reads are prefetched. Where runs are short, every
// stretch is one access, and the compiler reduces the same code to that case.
template <class Serve, class... Sets>
void for_each_stretch(const Segment& segment, Serve serve, const Sets&... sets) {
  if (2 * segment.accesses() < 3 * segment.runs) {
    dispatch_bits([&segment, serve, &sets...] { for_each_stretch_up_to<1>(segment, serve, sets...); });
  } else {
    dispatch_bits(
        [&segment, serve, &sets...] { for_each_stretch_up_to<window_length>(segment, serve, sets...); });
  }
}

// Whether the stretch's previous accesses are among the list's newest `length`; shortens it to those alike.
inline bool holds_stretch(RecencyList<1>& list, std::int64_t length, Stretch& stretch) {
  if (stretch.is_new() || !stretch.limit_to_alike(list.window(stretch.previous))) return false;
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
      weights_.written_bytes += stretch.write ? stretch.all_bytes() : 0;
      made_dirty_ += stretch.write ? stretch.length - std::popcount(dirty) : 0;
    }
    if (log_ != nullptr) [[unlikely]]
      log_hits(stretch.position, stretch.length);
  }

  void insert(const Stretch& stretch) {
    insertions_ += stretch.length;
    inserted_bytes_ += stretch.all_bytes();
    if (stretch.write) {
      dirty_.add(stretch.position, first_bits(stretch.length));
      made_dirty_ += stretch.length;
    }
  }

  void bypass(const Stretch& stretch) {
    bypasses_ += stretch.length;
    weights_.missed_bytes += stretch.all_bytes();
  }

  // Whether reads can be added up in bulk.
  [[nodiscard]] bool only_counts() const { return !has_writes_ && log_ == nullptr; }
  void add_reads(std::int64_t reads, std::int64_t insertions, std::uint64_t inserted_bytes) {
    hits_ += reads - insertions;
    insertions_ += insertions;
    inserted_bytes_ += inserted_bytes;
  }

  [[nodiscard]] std::int64_t hits() const { return hits_; }

  // `count_dirty(set)` tells how many resident pages have their latest access in the set.
  template <class CountDirty>
  [[nodiscard]] Reading read(std::int64_t resident, CountDirty count_dirty) const {
    const auto whole = [](std::int64_t count) { return static_cast<std::uint64_t>(count); };
    const std::uint64_t dirty_evictions = has_writes_ ? whole(made_dirty_) - count_dirty(dirty_) : 0;
    return {{.hits = whole(hits_),
             .write_hits = whole(write_hits_),
             .insertions = whole(insertions_),
             .bypasses = whole(bypasses_),
             .clean_evictions = whole(insertions_ - resident) - dirty_evictions,
             .dirty_evictions = dirty_evictions},
            {weights_.missed_bytes + inserted_bytes_, weights_.written_bytes + inserted_bytes_}};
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
  std::uint64_t inserted_bytes_ = 0;
  Weights weights_;  // Without those.
  HitLog log_ = nullptr;
  Position log_begin_ = 0;
};

}  // namespace arcsweep
