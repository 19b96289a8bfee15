#pragma once

#include <cstdint>
#include <vector>

#include "core/trace.hpp"

namespace arcsweep {

// The accesses from `begin` up to `end`, as columns with an entry for each run: accesses of one kind to
// consecutive pages. Policies consume a trace in segments, which gives warm-up, progress, interruption,
// samples and mARC's windows with no test per access.
struct Segment {
  // Bounds the time between two chances to stop, and the length of a hit log.
  static constexpr std::uint64_t longest = 1 << 18;
  // Few enough to be in the processor's cache still when the policy reads them.
  static constexpr std::size_t most_runs = 1024;
  // `pages` and `previous` go on for so many entries past the last run, which are harmless to prefetch.
  static constexpr std::size_t look_ahead = 24;

  Position begin = 0;
  Position end = 0;
  std::size_t runs = 0;
  const Page* pages = nullptr;
  const std::uint16_t* lengths = nullptr;
  const std::uint8_t* writes = nullptr;
  const std::uint8_t* priorities = nullptr;
  const std::uint64_t* bytes = nullptr;    // Of each of the run's accesses.
  const Position* previous = nullptr;      // Null unless the replay needs it.
  const std::int64_t* times_ns = nullptr;  // Likewise, or if the trace has none.

  [[nodiscard]] std::uint64_t accesses() const { return end - begin; }
};

// Cuts a trace into consecutive segments at any positions, and widens the columns that are needed. A copy
// goes on from the same place.
class SegmentCutter {
 public:
  SegmentCutter(const Trace& trace, Needs needs);

  [[nodiscard]] Position position() const { return position_; }

  // The next segment, ending at `limit` or before. It is valid until the next call.
  Segment next(Position limit);

 private:
  std::size_t read_lengths(std::uint64_t& accesses);
  void read_times(std::size_t runs);
  void read_sizes(std::size_t runs);

  Trace trace_;
  std::size_t run_ = 0;
  std::uint32_t taken_ = 0;  // Accesses of that run that were handed out.
  std::size_t time_ = 0;     // The index of its time.
  Position position_ = 0;

  std::vector<Page> pages_;
  std::vector<std::uint16_t> lengths_;
  std::vector<std::uint8_t> writes_;
  std::vector<std::uint8_t> priorities_;
  std::vector<std::uint64_t> bytes_;
  std::vector<Position> previous_;
  std::vector<std::int64_t> times_ns_;
};

// Calls `visit(segment)` for all of a trace, in order.
template <class Visit>
void for_each_segment(const Trace& trace, Needs needs, Visit visit) {
  for (SegmentCutter cutter(trace, needs); cutter.position() < trace.shape.accesses;)
    visit(cutter.next(trace.shape.accesses));
}

}  // namespace arcsweep
