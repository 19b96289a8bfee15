#include "io/import/source_files.hpp"

#include <algorithm>
#include <fstream>

#include <sys/stat.h>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "io/digest.hpp"
#include "io/hdf5.hpp"
#include "io/import/natural_order.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

// Raise it with any change that makes a source read differently: its cached imports are then made again.
constexpr std::string_view reading_revision = "2";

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
  Digest digest;
  // A later release may read the same file better.
  digest.add(std::string(program_version()) + " " + std::string(reading_revision));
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

bool is_current(const TraceHeader& imported, const std::vector<std::filesystem::path>& files) {
  return !imported.source_stamp.empty() && imported.source_stamp == source_stamp(files);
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
