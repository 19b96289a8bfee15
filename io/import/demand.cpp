// What an import will take. How many requests and keys a file holds shows only by reading it, so these are
// the figures of typical key-value traces, which need more than block traces do.

#include <algorithm>

#include "io/generators/generate.hpp"
#include "io/import.hpp"
#include "io/import/source_files.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

constexpr double source_bytes_a_request = 30;
constexpr double packing_ratio = 5;
constexpr double nanoseconds_a_request = 180;
constexpr double memory_bytes_a_request = 8;  // A new key in every six.
constexpr double disk_bytes_a_request = 10;
constexpr double scratch_bytes_a_request = 24;
constexpr std::uint64_t import_buffer_bytes = std::uint64_t{16} << 20;

double likely_requests(const std::filesystem::path& file) {
  std::error_code unknown;
  const std::uintmax_t bytes = file == "-" ? 0 : std::filesystem::file_size(file, unknown);
  if (unknown || bytes == 0) return 0;
  const std::string extension = file.extension().string();
  if (is_one_of(extension, ".h5|.hdf5")) return static_cast<double>(bytes) / disk_bytes_a_request;
  return static_cast<double>(bytes) * (looks_packed(file) ? packing_ratio : 1) / source_bytes_a_request;
}

}  // namespace

ImportDemand import_demand(const TraceSource& source) {
  const ImportSettings settings = parse_settings(source);
  double read = settings.generator.empty() ? 0 : static_cast<double>(generated_accesses(settings.generator));
  for (const std::filesystem::path& file : source.files) read += likely_requests(file);
  if (read == 0) return {};
  const double kept = std::min(read, static_cast<double>(settings.accesses.end - settings.accesses.first)) *
                      settings.sampling;
  const auto bytes = [&](double each) { return static_cast<std::uint64_t>(kept * each); };
  return {.nanoseconds = (read + kept) / 2 * nanoseconds_a_request,
          .memory_bytes = import_buffer_bytes + bytes(memory_bytes_a_request),
          .disk_bytes = bytes(disk_bytes_a_request),
          .scratch_bytes = bytes(scratch_bytes_a_request)};
}

}  // namespace arcsweep
