#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

// A setting as the user gave it, in a [[trace]] block or as a flag. A scalar is its text; an array has
// `items` without names, and a table has `items` with names.
struct Option {
  std::string name;  // With underscores: "page_size".
  std::string text;
  std::vector<Option> items;
  Location where;
};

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

// "P3" for "traces/P3.lis.zst".
std::string default_trace_name(const std::filesystem::path& file);

}  // namespace arcsweep
