#pragma once

#include <cstdint>
#include <limits>

namespace arcsweep {

using Position = std::uint64_t;  // An access's index in its trace.
using Page = std::uint32_t;  // Pages, or objects, numbered from 0 without gaps and in no particular order.

inline constexpr Position no_position = std::numeric_limits<Position>::max();
inline constexpr Page no_page = std::numeric_limits<Page>::max();

// The size of an access where the trace has none.
inline constexpr std::uint64_t default_access_bytes = 4096;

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

  // Of each access, unless objects have their own sizes.
  [[nodiscard]] std::uint64_t access_bytes() const {
    return page_bytes != 0 ? page_bytes : default_access_bytes;
  }
  // Runs this short save a replay less than their lengths cost it.
  [[nodiscard]] bool has_short_runs() const { return 2 * accesses < 3 * runs; }
  [[nodiscard]] bool has_long_runs() const { return accesses >= 4 * runs; }

  bool operator==(const TraceShape&) const = default;
};

}  // namespace arcsweep
