#pragma once

#include <map>
#include <span>
#include <string>

#include "core/trace.hpp"
#include "io/trace_records.hpp"

// Whether a mapped trace is what import wrote, and within the bounds that replay trusts.
namespace arcsweep {

// Of format 1, which has one hash for all.
struct TraceRecords {
  std::span<const Run> runs;
  std::span<const std::int64_t> times_ns;
  std::span<const std::uint64_t> sizes;
  std::span<const KeyExtent> keys;
};
bool records_are_sound(const TraceRecords& records, const TraceShape& shape, const std::string& hash);

// Whether the columns are as many and as long as the shape says. It reads none of them.
bool layout_is_sound(const Trace& trace);

// Of format 2. The columns of a part are checked together, and `runs` before any other.
enum class TracePart { runs, previous, sizes, times, keys };
bool part_is_sound(const Trace& trace, TracePart part, const std::map<std::string, std::string>& checksums);

}  // namespace arcsweep
