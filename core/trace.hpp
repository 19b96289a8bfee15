#pragma once

#include <cstdint>
#include <limits>
#include <span>

namespace arcsweep {

using Position = std::uint64_t;  // An access's index in its trace.
using Page = std::uint32_t;      // Pages, or objects, numbered from 0 without gaps in address order.

inline constexpr Position no_position = std::numeric_limits<Position>::max();
inline constexpr Page no_page = std::numeric_limits<Page>::max();

// Consecutive accesses of one kind to consecutive pages whose previous accesses were consecutive too.
// The k-th of them is to page + k, last seen at previous + k. This is also the layout on disk.
struct Run {
  static constexpr std::uint64_t longest = std::numeric_limits<std::uint16_t>::max();

  Position previous;  // no_position if the pages are new; otherwise previous + length <= the run's position.
  Page page;
  std::uint16_t length;  // At least 1.
  std::uint8_t write;    // 0 or 1.
  std::uint8_t priority;
};
static_assert(sizeof(Run) == 16);

// What the source called `length` pages from `page` on: key, key + 1, ...
struct KeyExtent {
  std::uint64_t key;
  Page page;
  std::uint32_t length;
};
static_assert(sizeof(KeyExtent) == 16);

// What is known of a trace without reading it: enough to resolve and plan points.
struct TraceShape {
  std::uint64_t accesses = 0;
  std::uint64_t writes = 0;
  std::uint64_t runs = 0;
  std::uint64_t footprint = 0;        // Distinct pages or objects.
  std::uint64_t footprint_bytes = 0;  // Each object at its largest size; 0 for objects without sizes.
  std::uint64_t page_bytes = 0;       // 0 for an object trace.
  std::uint32_t priorities = 0;       // The largest priority + 1; 0 if the trace has none.
  bool has_times = false;
  bool has_sizes = false;  // Objects that each have their own size.

  bool operator==(const TraceShape&) const = default;
};

// The size of an access where the trace has none.
inline constexpr std::uint64_t default_access_bytes = 4096;

// A view of a trace in memory.
struct Trace {
  TraceShape shape;
  std::span<const Run> runs;
  std::span<const std::int64_t> times_ns;  // Per run, from the first request; may step back. Or empty.
  std::span<const std::uint64_t> sizes;    // Per run, the bytes of each of its accesses. Or empty.
  std::span<const KeyExtent> keys;         // In page order, covering every page.

  [[nodiscard]] std::uint64_t access_bytes(std::size_t run) const {
    if (!sizes.empty()) return sizes[run];
    return shape.page_bytes == 0 ? default_access_bytes : shape.page_bytes;
  }
};

}  // namespace arcsweep
