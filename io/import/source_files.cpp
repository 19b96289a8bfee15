#include "io/import/source_files.hpp"

#include <algorithm>
#include <fstream>

#include <sys/stat.h>

#include "core/text.hpp"
#include "core/version.hpp"
#include "io/digest.hpp"
#include "io/hdf5.hpp"
#include "io/import/natural_order.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

// Raise it with any change that makes a source read differently: its cached imports are then made again.
constexpr std::string_view reading_revision = "2";

constexpr std::string_view first_release = "0.1.0";
constexpr std::string_view formats_as_first_released =
    "arc|msr|vscsi|ms-etw|spc|systor|alibaba|tencent|keys|u32le|u32be|u64le|u64be|oracle-general|jedi|hdf5";

// A file system may keep times in whole seconds, and miss a quick rewrite of the same size.
void add_file_ends(const std::filesystem::path& file, std::streamoff size, Digest& digest) {
  const std::streamoff sampled = std::min<std::streamoff>(size, 16384);
  std::ifstream input(file, std::ios::binary);
  std::string bytes(sampled, '\0');
  for (const std::streamoff offset : {std::streamoff{0}, size - sampled}) {
    input.seekg(offset).read(bytes.data(), sampled);
    digest.add(bytes);
  }
}

std::string stamp_of(const std::vector<std::filesystem::path>& files, std::string_view reader) {
  Digest digest;
  digest.add(reader);
  for (const std::filesystem::path& file : files) {
    struct stat status {};
    if (file == "-" || ::stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return "";
    // `cp -p` and `touch` can keep the time of modification, but not that of the change of status.
    for (const std::int64_t number : {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                                      status.st_ctim.tv_sec, status.st_ctim.tv_nsec})
      digest.add(static_cast<std::uint64_t>(number));
    add_file_ends(file, status.st_size, digest);
  }
  return digest.hex();
}

// The first release could import a part of a file whose later stream was cut or damaged.
bool is_packed_in_streams(const std::filesystem::path& file) {
  std::string head(4, '\0');
  std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
  return head.starts_with("BZh") ||
         head ==
             "\xfd"
             "7zX" ||
         head == "\x28\xb5\x2f\xfd";
}

bool head_is_still(const std::string& format, const std::filesystem::path& file,
                   const ReadSettings& settings) {
  try {
    return check_head(file, settings, false).format == format;
  } catch (const InputError&) {
    return false;
  }
}

// Whether none of the rules that have changed since can bear on this source. A needless import costs only
// time, since it gives the same hash.
bool reads_as_first_released(const TraceSummary& summary, const std::vector<std::filesystem::path>& files,
                             const ReadSettings& settings) {
  if (files.empty()) return true;
  const auto format = summary.settings.find("format");
  if (format == summary.settings.end() || !is_one_of(format->second, formats_as_first_released)) return false;
  for (const char* doubtful : {"header", "comment", "bad_row", "archive_member"}) {
    if (summary.skipped.contains(doubtful)) return false;
  }
  if (files.size() > 1 && summary.settings.contains("device")) return false;
  return std::ranges::equal(
      files, summary.sources, [&](const std::filesystem::path& file, const std::string& source) {
        const bool member = std::filesystem::path(source).filename() != file.filename();
        return !member && !is_packed_in_streams(file) && head_is_still(format->second, file, settings);
      });
}

// Those that would make another trace of an imported one.
std::map<std::string, std::string> altering_settings(const TraceSource& source) {
  auto settings = spelled_settings(source);
  if (settings.contains("format") && lower_case(settings["format"]) == "hdf5") settings.erase("format");
  settings.erase("combine");
  return settings;
}

}  // namespace

std::vector<std::filesystem::path> ordered_files(const TraceSource& source, Combine combine) {
  std::vector<std::filesystem::path> files = source.files;
  if (combine == Combine::listed) return files;
  std::ranges::sort(files, [](const auto& left, const auto& right) {
    return naturally_before(left.native(), right.native());
  });
  return files;
}

std::string source_stamp(const std::vector<std::filesystem::path>& files) {
  // A later release may read the same file better.
  return stamp_of(files, std::string(program_version()) + " " + std::string(reading_revision));
}

bool is_current(const TraceHeader& imported, const std::vector<std::filesystem::path>& files,
                const ReadSettings& settings) {
  if (imported.source_stamp.empty()) return false;
  if (imported.version != 1) return imported.source_stamp == source_stamp(files);
  return imported.source_stamp == stamp_of(files, first_release) &&
         reads_as_first_released(imported.summary, files, settings);
}

bool is_imported(const std::filesystem::path& file) {
  if (!hdf5::is_hdf5(file)) return is_one_of(file.extension().string(), ".h5|.hdf5");
  return !hdf5::File::open(file).contains("key");
}

bool is_used_as_it_is(const TraceSource& source) {
  return source.files.size() == 1 && altering_settings(source).empty() && is_imported(source.files.front());
}

bool samples_an_import(const TraceSource& source) {
  auto settings = altering_settings(source);
  settings.erase("sampling_seed");
  return source.files.size() == 1 && settings.size() == 1 && settings.contains("sampling") &&
         is_imported(source.files.front());
}

bool looks_packed(const std::filesystem::path& file) {
  return is_one_of(file.extension().string(), ".gz|.tgz|.xz|.zst|.zstd|.bz2|.lz4|.zip");
}

void check_replaceable(const TraceSource& source, const std::filesystem::path& output) {
  std::error_code absent;
  bool precious =
      std::filesystem::exists(output, absent) && !std::filesystem::is_regular_file(output, absent);
  for (const auto& file : source.files)
    precious = precious || std::filesystem::equivalent(file, output, absent);
  try {
    if (hdf5::is_hdf5(output)) precious = precious || !hdf5::File::open(output).has_attribute("source_stamp");
  } catch (const InputError&) {
    // It is damaged, and importing again is the remedy.
  }
  if (precious) {
    throw InputError({output.string()},
                     "it exists, and is a source or something other than an imported trace",
                     "Choose another output.");
  }
}

std::string default_trace_name(const std::filesystem::path& file) {
  if (file == "-") return "stdin";
  // Only extensions go, so that "day.1.csv" and "day.2.csv" keep apart.
  std::filesystem::path name = file.filename();
  while (name.has_extension() && name.extension().native().size() > 1 &&
         std::isalpha(static_cast<unsigned char>(name.extension().native()[1])) != 0)
    name = name.stem();
  return name.string();
}

}  // namespace arcsweep
