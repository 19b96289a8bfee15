// The folder of imported traces behind a grid's raw ones. A trace's file is named after its paths and
// settings, so a source that changes replaces its own earlier import.

#include <thread>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/digest.hpp"
#include "io/file_lock.hpp"
#include "io/import.hpp"
#include "io/import/importer.hpp"
#include "io/import/source_files.hpp"
#include "io/import/split.hpp"

namespace arcsweep {
namespace {

constexpr std::chrono::milliseconds lock_retry_interval{50};

std::string source_label(const TraceSource& source) {
  if (source.files.empty()) return lower_case(trim(find_option(source.options, "generate")->text));
  return default_trace_name(source.files.front());
}

std::string cached_name(const TraceSource& source, const std::vector<std::filesystem::path>& files) {
  Digest digest;
  for (const auto& file : files) digest.add(std::filesystem::absolute(file).lexically_normal().native());
  for (const auto& [name, value] : spelled_settings(source)) {
    digest.add(name);
    digest.add(value);
  }
  return fmt::format("{:.64}-{:.16}", source_label(source), digest.hex());
}

// Where the cache keeps a source: a file, or a folder if it is split.
struct CacheEntry {
  CacheEntry(const TraceSource& source, const std::filesystem::path& folder)
      : settings(parse_settings(source)),
        files(ordered_files(source, settings.combine)),
        path(folder / (cached_name(source, files) + (settings.split ? "" : ".h5"))) {}

  [[nodiscard]] std::optional<std::vector<ImportedTrace>> find() const {
    if (settings.split) return find_split(path, files);
    try {
      TraceHeader header = read_trace_header(path);
      if (is_current(header, files)) return std::vector{ImportedTrace{"", path, std::move(header.summary)}};
    } catch (const InputError&) {
      // Absent, damaged or of a later format: the source is still there.
    }
    return std::nullopt;
  }

  ImportSettings settings;
  std::vector<std::filesystem::path> files;
  std::filesystem::path path;
};

void create_cache_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error) return;
  const std::string cause = "cannot make the folder for imported traces";
  if (error.value() == ENOSPC || error.value() == EDQUOT)
    throw std::system_error(error, cause + " " + folder.string());
  throw InputError({folder.string()}, cause + ": " + error.message(),
                   "Set import_folder in the grid to a folder that you may write to.");
}

}  // namespace

std::optional<std::vector<ImportedTrace>> find_imported(const TraceSource& source,
                                                        const std::filesystem::path& cache_folder) {
  check_source(source);
  if (is_used_as_it_is(source)) {
    const std::filesystem::path& file = source.files.front();
    return std::vector{ImportedTrace{"", file, read_trace_header(file).summary, false}};
  }
  return CacheEntry(source, cache_folder).find();
}

std::optional<std::vector<ImportedTrace>> import_into_cache(const TraceSource& source,
                                                            const std::filesystem::path& cache_folder,
                                                            const ImportControl& control) {
  if (auto found = find_imported(source, cache_folder)) return found;
  const CacheEntry entry(source, cache_folder);
  const bool split = entry.settings.split;
  create_cache_folder(split ? entry.path : cache_folder);
  for (;;) {
    if (const FileLock lock(split ? split_workfile(entry.path) : entry.path); lock.taken()) {
      if (auto found = entry.find()) return found;
      if (split) return write_split(source, entry.path, true, control);
      return std::vector{ImportedTrace{"", entry.path, Importer(source, entry.path, control).import_whole()}};
    }
    if (!control.wait) return std::nullopt;
    if (control.advance && !control.advance(0)) throw ImportCancelled();
    std::this_thread::sleep_for(lock_retry_interval);
  }
}

}  // namespace arcsweep
