#pragma once

#include <cstdint>
#include <vector>

#include <arcsweep/basics.hpp>

#include "core/trace_column.hpp"

namespace arcsweep {

// The columns that only some replays read. All of them read pages, lengths, writes and priorities.
struct Needs {
  bool previous = false;
  bool sizes = false;
  bool times = false;
  bool keys = false;

  static constexpr Needs all() { return {true, true, true, true}; }
  constexpr Needs operator|(const Needs& other) const {
    return {previous || other.previous, sizes || other.sizes, times || other.times, keys || other.keys};
  }
};

// A view of a trace in memory, as runs: consecutive accesses of one kind to consecutive pages whose previous
// accesses were consecutive too. Runs need not be the longest possible, and no count depends on how pages are
// numbered. A column that a replay does not need may be left empty.
struct Trace {
  TraceShape shape;

  // By run.
  TraceColumn pages;  // The first.
  TraceColumn
      previous;  // The position of that page's previous access; all ones if it is new. 4 or 8 bytes wide.
  TraceColumn lengths;     // From 1 to longest_run. Empty if all are 1.
  TraceColumn writes;      // 0 or 1. Empty if all are 0.
  TraceColumn priorities;  // Empty if all are 0.

  TraceColumn sizes;  // The bytes of each access: by run, or by page. Empty unless shape.has_sizes.
  bool sizes_by_page = false;

  // Signed and 8 bytes wide, from the first request; they may step back. Each holds from the run that
  // `time_starts` gives (0 first, then ascending) to the next. If that is empty, there is one for each run.
  TraceColumn times_ns;
  TraceColumn time_starts;

  // What the source called the pages, in page order: key, key + 1, ... for each one's length.
  TraceColumn keys;
  TraceColumn key_lengths;  // Empty if all are 1.

  // As stored, which may be more than shape.runs.
  [[nodiscard]] std::size_t runs() const { return pages.size(); }
  [[nodiscard]] std::vector<std::uint64_t> keys_by_page() const;
};

inline constexpr std::uint64_t longest_run = 65535;

}  // namespace arcsweep
