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

// Whether the source is one imported trace, with no setting that would change it.
bool is_used_as_it_is(const TraceSource& source);
// Whether it is one imported trace, with no setting but a sampling.
bool samples_an_import(const TraceSource& source);

// By its name alone.
bool looks_packed(const std::filesystem::path& file);

// An imported trace may be replaced, but not a source, a results store or a user's own data: that is an
// InputError.
void check_replaceable(const TraceSource& source, const std::filesystem::path& output);

}  // namespace arcsweep
