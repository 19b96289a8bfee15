#include "io/trace_header.hpp"

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/version.hpp"
#include "io/trace_layout.hpp"
#include "io/trace_summary.hpp"

namespace arcsweep {
namespace {

std::string summary_checksum(const TraceSummary& summary) {
  Digest digest;
  digest.add(summary.hash);
  digest.add(summary.requests);
  digest.add(summary.touched_once);
  digest.add(static_cast<std::uint64_t>(summary.span_ns));
  for (const std::string& source : summary.sources) digest.add(source);
  for (const auto& [why, rows] : summary.skipped) {
    digest.add(why);
    digest.add(rows);
  }
  for (const auto& [name, value] : summary.settings) {
    digest.add(name);
    digest.add(value);
  }
  const ActivePages& pages = summary.active_pages;
  for (const auto* samples : {&pages.position, &pages.unique, &pages.active})
    digest.add_bytes(std::as_bytes(std::span(*samples)));
  return digest.hex();
}

// Format 1 leaves the shape to the hash, which is checked only with the columns.
std::string header_checksum(const TraceHeader& header) {
  const TraceSummary& summary = header.summary;
  if (header.version == 1) return summary_checksum(summary);
  Digest digest = begin_content_hash(summary.shape);
  digest.add(summary_checksum(summary));
  for (const auto& [kind, requests] : summary.settled) {
    digest.add(kind);
    digest.add(requests);
  }
  for (const std::string& note : summary.notes) digest.add(note);
  add_sampling(digest, summary.sampling);
  for (const auto& [name, checksum] : header.checksums) {
    digest.add(name);
    digest.add(checksum);
  }
  return digest.hex();
}

}  // namespace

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
  if (version != 1) {
    const hdf5::Group checksums = file.group("checksums");
    for (const std::string& name : checksums.attribute_names())
      header.checksums[name] = checksums.attribute<std::string>(name);
  }
  if (header_checksum(header) != file.attribute<std::string>("checksum"))
    file.refuse("its summary does not match its checksum");
  return header;
}

void write_trace_header(hdf5::File& file, const TraceHeader& header) {
  write_summary(file, header.summary);
  hdf5::Group checksums = file.create_group("checksums");
  for (const auto& [name, checksum] : header.checksums) checksums.set_attribute(name, checksum);
  file.set_attribute("format", std::string(trace_format));
  file.set_attribute("format_version", header.version);
  file.set_attribute("program_version", std::string(program_version()));
  file.set_attribute("checksum", header_checksum(header));
  file.set_attribute("source_stamp", header.source_stamp);
}

}  // namespace arcsweep
