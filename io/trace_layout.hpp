#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/digest.hpp"
#include "io/hdf5.hpp"
#include "io/trace_file.hpp"
#include "io/trace_records.hpp"

// What the writer and the loader of an imported trace agree on. Its root group is a TraceHeader, with
// contiguous datasets laid out as in memory: the columns of a Trace, or in format 1 `runs`, `times_ns`,
// `sizes` and `keys`.
namespace arcsweep {

inline constexpr std::string_view trace_format = "arcsweep-trace";
inline constexpr std::uint64_t trace_format_version = 2;

// The page numbers above it are spare, for policies to use as markers.
inline constexpr std::uint64_t largest_footprint = (std::uint64_t{1} << 32) - 65536;

namespace trace_column {
inline constexpr std::string_view pages = "pages";
inline constexpr std::string_view previous = "previous";
inline constexpr std::string_view lengths = "lengths";
inline constexpr std::string_view writes = "writes";
inline constexpr std::string_view priorities = "priorities";
inline constexpr std::string_view sizes = "sizes";
inline constexpr std::string_view page_sizes = "page_sizes";
inline constexpr std::string_view times_ns = "times_ns";
inline constexpr std::string_view time_starts = "time_starts";
inline constexpr std::string_view keys = "keys";
inline constexpr std::string_view key_lengths = "key_lengths";
}  // namespace trace_column

hdf5::Handle column_type(const hdf5::Object& owner, std::string_view name, std::size_t width);
// The checksum goes on from here with the column's bytes.
Digest begin_column_checksum(std::string_view name, std::uint64_t size, std::size_t width);

// Of format 1: for Run, KeyExtent, std::int64_t and std::uint64_t.
template <class Record>
hdf5::Handle record_type(const hdf5::Object& owner);

// The content hash goes on from here with the bytes of the four datasets of format 1, in the order above, and
// then `add_sampling`. Stores name points by it, so it must never change.
Digest begin_content_hash(const TraceShape& shape);
// Adds nothing unless the trace is a sample.
void add_sampling(Digest& digest, const Sampling& sampling);

}  // namespace arcsweep
