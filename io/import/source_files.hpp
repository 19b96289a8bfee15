#pragma once

#include "io/import/settings.hpp"
#include "io/trace_header.hpp"

namespace arcsweep {

// In the order in which they are read.
std::vector<std::filesystem::path> ordered_files(const TraceSource& source, Combine combine);

// Changes whenever one of the files does. Empty if that cannot be told, as of a pipe.
std::string source_stamp(const std::vector<std::filesystem::path>& files);

// Whether importing the files again would give the same trace.
bool is_current(const TraceHeader& imported, const std::vector<std::filesystem::path>& files);

// Whether the file is, or is meant to be, an imported trace; it may yet prove damaged or foreign.
bool is_imported(const std::filesystem::path& file);

}  // namespace arcsweep
