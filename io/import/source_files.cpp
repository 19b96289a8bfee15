#include "io/import/source_files.hpp"

#include <algorithm>
#include <fstream>

#include <sys/stat.h>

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
    "arc|msr|fiu|vscsi|ms-etw|spc|systor|alibaba|tencent|keys|u32le|u32be|u64le|u64be|oracle-general|jedi|hdf5";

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

// The first release could import a part of a cut bzip2 file.
bool is_bzip2(const std::filesystem::path& file) {
  std::string signature(3, '\0');
  std::ifstream(file, std::ios::binary).read(signature.data(), std::ssize(signature));
  return signature == "BZh";
}

// Whether none of the rules that have changed since can bear on this source. A needless import costs only
// time, since it gives the same hash.
bool reads_as_first_released(const TraceSummary& summary, const std::vector<std::filesystem::path>& files) {
  if (files.empty()) return true;
  const auto format = summary.settings.find("format");
  const auto is_given = [&](const std::string& source) { return source.ends_with(files.front().filename().string()); };
  const bool archive = summary.sources.size() != files.size() || summary.skipped.contains("archive_member") ||
                       std::ranges::none_of(summary.sources, is_given);
  return format != summary.settings.end() && is_one_of(format->second, formats_as_first_released) &&
         !summary.skipped.contains(std::string(reason::header)) &&
         !summary.skipped.contains(std::string(reason::bad_row)) && !archive &&
         !(files.size() > 1 && summary.settings.contains("device")) && std::ranges::none_of(files, is_bzip2);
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

bool is_current(const TraceHeader& imported, const std::vector<std::filesystem::path>& files) {
  if (imported.source_stamp.empty()) return false;
  if (imported.source_stamp == source_stamp(files)) return true;
  return imported.version == 1 && imported.source_stamp == stamp_of(files, first_release) && reads_as_first_released(imported.summary, files);
}

bool is_imported(const std::filesystem::path& file) {
  if (!hdf5::is_hdf5(file)) return is_one_of(file.extension().string(), ".h5|.hdf5");
  return !hdf5::File::open(file).contains("key");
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
