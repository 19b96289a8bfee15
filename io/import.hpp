#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <arcsweep/errors.hpp>

#include "io/option.hpp"
#include "io/trace_file.hpp"

// From raw traces to imported ones. Any number of threads may call all of this at once. A fault in a source
// or its settings is an InputError.
namespace arcsweep {

// Where a trace comes from: files, or a generator if the options have "generate".
struct TraceSource {
  std::vector<std::filesystem::path> files;  // "-" is standard input.
  std::vector<Option> options;
  Location where;
};

struct ImportedTrace {
  std::string device;  // Empty unless the source is split. Fit for a file's name.
  std::filesystem::path path;
  TraceSummary summary;
  bool cached = true;  // False for a user's own imported trace, which is used as it is.
};

// A rough guess at what an import takes, from the sizes of its files. All 0 for a pipe.
struct ImportDemand {
  double nanoseconds = 0;  // On one thread.
  std::uint64_t memory_bytes = 0;
  std::uint64_t disk_bytes = 0;     // Kept.
  std::uint64_t scratch_bytes = 0;  // Beside that, while it runs.
};

struct ImportControl {
  unsigned threads = 1;  // The caller's among them. More than three are of no use.
  bool wait = true;      // For another process that is importing the same source.
  // Called every few milliseconds, on the caller's thread. Returning false cancels the import.
  std::function<bool(double share_done)> advance;
};

struct ImportCancelled : std::runtime_error {
  ImportCancelled() : std::runtime_error("the import was interrupted") {}
};

// The options that a source may have, for suggestions. Generators check their own.
std::vector<std::string_view> import_option_names();

void check_settings(const TraceSource& source);
// Also checks that the files exist, reading none.
void check_source(const TraceSource& source);
// Also reads the first rows of each file, pipes aside.
void check_heads(const TraceSource& source);

ImportDemand import_demand(const TraceSource& source);

// Writes the trace to `output`, whole or not at all.
TraceSummary import_trace(const TraceSource& source, const std::filesystem::path& output,
                          const ImportControl& control = {});

// For a source with `split`: writes a trace for each device into the folder, in natural order. The notes of
// the whole source are with the first.
std::vector<ImportedTrace> import_devices(const TraceSource& source, const std::filesystem::path& folder,
                                          const ImportControl& control = {});

// The traces of a source, from their summaries alone: an imported trace itself, or else those in
// `cache_folder`. Nothing if they are missing, or its files or settings have changed since.
std::optional<std::vector<ImportedTrace>> find_imported(const TraceSource& source,
                                                        const std::filesystem::path& cache_folder);

// The same, after importing them if need be. One process at a time imports a source, and clears away what a
// killed one left. Nothing only if another is at it and `control.wait` is false.
std::optional<std::vector<ImportedTrace>> import_into_cache(const TraceSource& source,
                                                            const std::filesystem::path& cache_folder,
                                                            const ImportControl& control = {});

// "3 blank, 1 header", or "none".
std::string describe_skipped(const TraceSummary& summary);

// "P3" for "traces/P3.lis.zst".
std::string default_trace_name(const std::filesystem::path& file);

}  // namespace arcsweep
