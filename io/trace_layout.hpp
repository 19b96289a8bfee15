#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/digest.hpp"
#include "io/hdf5.hpp"
#include "io/trace_file.hpp"
#include "io/trace_records.hpp"

// What the writer and the loader of an imported trace agree on. Its root group is a TraceSummary, with the
// contiguous datasets `runs`, `times_ns`, `sizes` and `keys` laid out as in memory.
namespace arcsweep {

inline constexpr std::string_view trace_format = "arcsweep-trace";
inline constexpr std::uint64_t trace_format_version = 1;

// The page numbers above it are spare, for policies to use as markers.
inline constexpr std::uint64_t largest_footprint = (std::uint64_t{1} << 32) - 65536;

// For Run, KeyExtent, std::int64_t and std::uint64_t.
template <class Element>
hdf5::Handle element_type(const hdf5::Object& owner);

// The content hash goes on from here with the bytes of the four datasets, in the order above.
Digest begin_content_hash(const TraceShape& shape);
// Covers the rest of the summary.
std::string summary_checksum(const TraceSummary& summary);

}  // namespace arcsweep
