#include "io/trace_header.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "io/trace_layout.hpp"
#include "io/trace_summary.hpp"

namespace arcsweep {

TraceHeader read_trace_header(const std::filesystem::path& path) {
  return read_trace_header(hdf5::File::open(path), path);
}

TraceHeader read_trace_header(const hdf5::File& file, const std::filesystem::path& path) {
  if (!file.has_attribute("format") || file.attribute<std::string>("format") != trace_format) {
    throw InputError({path.string()}, "this HDF5 file is not an imported trace",
                     "Check the path. To import a file of your own, give it a dataset named \"key\".");
  }
  const auto version = file.attribute<std::uint64_t>("format_version");
  if (version == 0 || version > trace_format_version) {
    throw InputError({path.string()},
                     fmt::format("the trace is in format {}, and this program reads those up to {}", version,
                                 trace_format_version),
                     "Import its source again.");
  }
  TraceHeader header{version, read_summary(file), file.attribute<std::string>("source_stamp")};
  if (summary_checksum(header.summary) != file.attribute<std::string>("checksum"))
    file.refuse("its summary does not match its checksum");
  return header;
}

}  // namespace arcsweep
