#include "io/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/file_lock.hpp"
#include "io/import/importer.hpp"
#include "io/import/source_files.hpp"
#include "io/import/split.hpp"

namespace arcsweep {
namespace {

void check_source_file(const std::filesystem::path& file, const Location& where) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(file, error);
  if (error)
    throw InputError(where, fmt::format("cannot read the trace {}: {}", file.string(), error.message()),
                     "Check the path.");
  if (std::filesystem::is_directory(status)) {
    throw InputError(where, fmt::format("the trace {} is a folder", file.string()),
                     fmt::format("Name its files: {}", (file / "*").string()));
  }
}

void check_taken(const FileLock& lock, const std::filesystem::path& output) {
  if (lock.taken()) return;
  throw InputError({output.string()}, "another sweep is writing it",
                   "Wait for it to end, or choose another output.");
}

}  // namespace

void check_settings(const TraceSource& source) {
  const bool generated = !parse_settings(source).generator.empty();
  if (generated == !source.files.empty()) {
    throw InputError(source.where,
                     generated ? "a trace cannot have both files and a generator" : "a trace needs a source",
                     "Give either a path or `generate`.");
  }
}

void check_source(const TraceSource& source) {
  check_settings(source);
  for (const std::filesystem::path& file : source.files) {
    if (file != "-") check_source_file(file, source.where);
  }
}

void check_heads(const TraceSource& source) {
  check_source(source);
  const ImportSettings settings = parse_settings(source);
  for (const std::filesystem::path& file : source.files) {
    if (std::error_code absent; file == "-" || !std::filesystem::is_regular_file(file, absent)) continue;
    if (is_imported(file)) {
      read_trace_header(file);
    } else {
      check_head(file, settings.read, settings.skip_bad_rows);
    }
  }
}

TraceSummary import_trace(const TraceSource& source, const std::filesystem::path& output,
                          const ImportControl& control) {
  check_source(source);
  if (parse_settings(source).split) throw std::logic_error("a split source makes many traces");
  check_replaceable(source, output);
  const FileLock lock(output);  // A folder that cannot be written fails now, not after hours of reading.
  check_taken(lock, output);
  return Importer(source, output, control).import_whole();
}

std::vector<ImportedTrace> import_devices(const TraceSource& source, const std::filesystem::path& folder,
                                          const ImportControl& control) {
  check_source(source);
  std::error_code error;
  const bool made = std::filesystem::create_directory(folder, error);
  if (error) {
    throw InputError({folder.string()}, "cannot make the folder for the devices' traces: " + error.message(),
                     "With `split` the output is a folder, within one that you may write to.");
  }
  try {
    const FileLock lock(split_workfile(folder));
    check_taken(lock, folder);
    return write_split(source, folder, false, control);
  } catch (...) {
    if (made) std::filesystem::remove(folder, error);  // Only if it is empty.
    throw;
  }
}

std::string describe_skipped(const TraceSummary& summary) {
  std::vector<std::string> counts;
  for (const auto& [why, rows] : summary.skipped) counts.push_back(fmt::format("{} {}", rows, why));
  std::string text = counts.empty() ? "none" : fmt::to_string(fmt::join(counts, ", "));
  std::ranges::replace(text, '_', ' ');
  return text;
}

}  // namespace arcsweep
