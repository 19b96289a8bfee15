#pragma once

#include <cstddef>
#include <cstdint>

#include <arcsweep/basics.hpp>

namespace arcsweep::detail {

// The accesses from `begin` up to `end`, as columns with an entry for each run: accesses of one kind to
// consecutive pages. Policies consume a trace in segments, which gives warm-up, progress, interruption,
// samples and mARC's windows with no test per access.
struct Segment {
  // Bounds the time between two chances to stop, and the length of a hit log.
  static constexpr std::uint64_t longest = 1 << 18;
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

}  // namespace arcsweep::detail
