// The folder of imported traces behind a grid's raw ones. A trace's file is named after its paths and
// settings, so a source that changes replaces its own earlier import.

#include <thread>

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/digest.hpp"
#include "io/file_lock.hpp"
#include "io/import.hpp"
#include "io/import/source_files.hpp"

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
  return fmt::format("{:.64}-{:.16}.h5", source_label(source), digest.hex());
}

std::optional<std::vector<ImportedTrace>> find_cached(const std::filesystem::path& cached,
                                                      const std::vector<std::filesystem::path>& files) {
  try {
    TraceHeader header = read_trace_header(cached);
    if (is_current(header, files)) return std::vector{ImportedTrace{"", cached, std::move(header.summary)}};
  } catch (const InputError&) {
    // Absent, damaged or of a later format: the source is still there.
  }
  return std::nullopt;
}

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

bool is_used_as_it_is(const TraceSource& source) {
  auto settings = spelled_settings(source);
  if (settings.contains("format") && lower_case(settings["format"]) == "hdf5") settings.erase("format");
  settings.erase("combine");
  return source.files.size() == 1 && settings.empty() && is_imported(source.files.front());
}

}  // namespace

std::optional<std::vector<ImportedTrace>> find_imported(const TraceSource& source,
                                                        const std::filesystem::path& cache_folder) {
  check_source(source);
  if (is_used_as_it_is(source)) {
    const std::filesystem::path& file = source.files.front();
    return std::vector{ImportedTrace{"", file, read_trace_header(file).summary, false}};
  }
  const std::vector<std::filesystem::path> files = ordered_files(source, parse_settings(source).combine);
  return find_cached(cache_folder / cached_name(source, files), files);
}

std::optional<std::vector<ImportedTrace>> import_into_cache(const TraceSource& source,
                                                            const std::filesystem::path& cache_folder,
                                                            const ImportControl& control) {
  if (auto found = find_imported(source, cache_folder)) return found;
  const std::vector<std::filesystem::path> files = ordered_files(source, parse_settings(source).combine);
  const std::filesystem::path cached = cache_folder / cached_name(source, files);
  create_cache_folder(cache_folder);
  for (;;) {
    if (const FileLock lock(cached); lock.taken()) {
      if (auto found = find_cached(cached, files)) return found;
      return std::vector{ImportedTrace{"", cached, import_trace(source, cached, control)}};
    }
    if (!control.wait) return std::nullopt;
    if (control.advance && !control.advance(0)) throw ImportCancelled();
    std::this_thread::sleep_for(lock_retry_interval);
  }
}

TraceFile open_source(const TraceSource& source, const std::filesystem::path& cache_folder,
                      const std::function<void(const std::string&)>& notify) {
  const auto tell = [&](const std::string& message) {
    if (notify) notify(message);
  };
  auto traces = find_imported(source, cache_folder);
  const bool fresh = !traces;
  if (fresh) {
    const auto& files = source.files;
    const std::string more = files.size() > 1 ? fmt::format(" and {} more", files.size() - 1) : "";
    tell(files.empty() ? "Generating " + source_label(source) : "Importing " + files.front().string() + more);
    traces = import_into_cache(source, cache_folder);
  }
  const ImportedTrace& trace = traces->front();
  const auto& skipped = trace.summary.skipped;
  if (fresh ? !skipped.empty() : trace.cached && skipped.contains(std::string(reason::bad_row)))
    tell(source_label(source) + ": rows skipped: " + describe_skipped(trace.summary));
  return TraceFile(trace.path);
}

}  // namespace arcsweep
