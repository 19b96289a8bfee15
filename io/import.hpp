#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "io/option.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

// Where a trace comes from: files, or a generator if the options have "generate".
struct TraceSource {
  std::vector<std::filesystem::path> files;  // "-" is standard input.
  std::vector<Option> options;
  Location where;
};

// The options that a source may have, for suggestions. Generators check their own.
std::vector<std::string_view> import_option_names();

// Checks the options and that the files exist, reading none. Throws InputError.
void check_source(const TraceSource& source);

// Writes the trace to `output`, whole or not at all. Throws InputError.
TraceSummary import_trace(const TraceSource& source, const std::filesystem::path& output);

// Opens an imported trace as it is. Any other source is imported into `cache_folder`, unless it is there
// already and neither its files nor its settings have changed since. `notify` is told of an import.
TraceFile open_source(const TraceSource& source, const std::filesystem::path& cache_folder,
                      const std::function<void(const std::string&)>& notify);

// "3 blank, 1 header", or "none".
std::string describe_skipped(const TraceSummary& summary);

// "P3" for "traces/P3.lis.zst".
std::string default_trace_name(const std::filesystem::path& file);

}  // namespace arcsweep
