#pragma once

#include <cstdint>
#include <vector>

#include <arcsweep/segment.hpp>

#include "core/trace.hpp"

namespace arcsweep {

using detail::Segment;

// Cuts a trace into consecutive segments at any positions, and widens the columns that are needed. A copy
// goes on from the same place.
class SegmentCutter {
 public:
  SegmentCutter(const Trace& trace, Needs needs);

  [[nodiscard]] Position position() const { return position_; }

  // The next segment, ending at `limit` or before. It is valid until the next call.
  Segment next(Position limit);

 private:
  // Few enough to be in the processor's cache still when the policy reads them.
  static constexpr std::size_t most_runs = 1024;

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
