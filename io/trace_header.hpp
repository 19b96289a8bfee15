#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "io/hdf5.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

// All of an imported trace but its columns.
struct TraceHeader {
  std::uint64_t version = 0;  // Of the format.
  TraceSummary summary;
  std::string source_stamp;  // Stands for the state of its source files when they were read.
  std::map<std::string, std::string> checksums;  // Of each column, by name. Format 1 has only the hash.
};

// They take the same short time for any trace, and throw InputError if it is damaged or foreign.
TraceHeader read_trace_header(const std::filesystem::path& path);
TraceHeader read_trace_header(const hdf5::File& file, const std::filesystem::path& path);

void write_trace_header(hdf5::File& file, const TraceHeader& header);

}  // namespace arcsweep
