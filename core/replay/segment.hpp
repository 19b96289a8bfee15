#pragma once

#include <algorithm>
#include <span>

#include "core/trace.hpp"

namespace arcsweep {

// The accesses from `begin` up to `end`, as whole runs. Policies consume a trace in segments, which gives
// warm-up, progress, interruption, samples and mARC's windows with no test per access.
struct Segment {
  // Bounds the time between two chances to stop, and the length of a hit log.
  static constexpr std::uint64_t longest = 1 << 18;

  std::span<const Run> runs;
  std::size_t first_run = 0;  // Index of runs[0] in the trace, for its times and sizes.
  Position begin = 0;
  Position end = 0;
  std::uint64_t writes = 0;

  [[nodiscard]] std::uint64_t accesses() const { return end - begin; }
};

// Cuts a trace into consecutive segments at any positions.
class SegmentCutter {
 public:
  explicit SegmentCutter(const Trace& trace) : runs_(trace.runs), has_writes_(trace.shape.writes > 0) {}

  [[nodiscard]] Position position() const { return position_; }

  // The next segment, ending at `limit` or before. It is valid until the next call, because a run that
  // straddles a limit is handed out in parts, each a segment of its own.
  Segment next(Position limit) {
    Segment segment{.first_run = run_, .begin = position_};
    if (taken_ == 0 && runs_[run_].length <= limit - position_) {
      take_whole_runs(limit, segment);
    } else {
      take_part(limit, segment);
    }
    position_ = segment.end;
    return segment;
  }

 private:
  // Few enough to be in the processor's cache still when the policy reads them.
  static constexpr std::size_t most_runs = 4096;

  void take_whole_runs(Position limit, Segment& segment) {
    const std::size_t last = std::min(runs_.size(), run_ + most_runs);
    std::size_t run = run_;
    Position end = position_;
    // Adding up blocks with no test for each run is several times faster.
    for (constexpr std::size_t block = 16; run + block <= last; run += block) {
      Position block_end = end;
#pragma GCC unroll 16
      for (std::size_t i = 0; i < block; ++i) block_end += runs_[run + i].length;
      if (block_end > limit) break;
      end = block_end;
    }
    for (; run < last && end + runs_[run].length <= limit; ++run) end += runs_[run].length;
    segment.runs = runs_.subspan(run_, run - run_);
    segment.end = end;
    if (has_writes_) {
      for (const Run& whole : segment.runs) segment.writes += std::uint64_t{whole.length} * whole.write;
    }
    run_ = run;
  }

  void take_part(Position limit, Segment& segment) {
    part_ = runs_[run_];
    if (part_.previous != no_position) part_.previous += taken_;
    part_.page += taken_;
    part_.length = static_cast<std::uint16_t>(std::min<Position>(part_.length - taken_, limit - position_));
    segment.runs = {&part_, 1};
    segment.end = position_ + part_.length;
    segment.writes = std::uint64_t{part_.length} * part_.write;
    taken_ += part_.length;
    if (taken_ == runs_[run_].length) {
      ++run_;
      taken_ = 0;
    }
  }

  std::span<const Run> runs_;
  bool has_writes_;
  std::size_t run_ = 0;
  std::uint32_t taken_ = 0;  // Accesses of runs_[run_] handed out so far.
  Position position_ = 0;
  Run part_{};
};

}  // namespace arcsweep
