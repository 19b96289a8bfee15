#include "io/import.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/atomic_file.hpp"
#include "io/generators/generate.hpp"
#include "io/import/pipeline.hpp"
#include "io/import/source_files.hpp"
#include "io/import/trace_writer.hpp"
#include "io/trace_layout.hpp"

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

// An imported trace may be replaced, but not a source, a results store or a user's own data.
void check_output(const TraceSource& source, const std::filesystem::path& output) {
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
  const AtomicFile trial(output);  // Fails now, not after hours of reading.
}

void collect_files(const std::vector<std::filesystem::path>& files, const ImportSettings& settings,
                   Collector& collector) {
  SourceReader reader(settings.read, collector);
  for (const std::filesystem::path& file : files) {
    if (is_imported(file)) {
      const TraceFile unless_damaged(file);
      throw InputError({file.string()},
                       "it is already imported, so it cannot be combined or take import settings",
                       "Use it as it is, or import its source with those settings.");
    }
    collector.next_file();
    reader.read(file);
  }
  reader.finish();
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

TraceSummary import_trace(const TraceSource& source, const std::filesystem::path& output, const ImportControl& /*control*/) {
  check_source(source);
  check_output(source, output);
  const ImportSettings settings = parse_settings(source);
  if (settings.split || settings.expire || settings.sampling < 1)
    throw InputError(source.where, "split, expire and sampling are not supported", "Leave them out.");
  const std::vector<std::filesystem::path> files = ordered_files(source, settings.combine);
  const std::string stamp = source_stamp(files);  // First, so that a change during the import shows later.

  auto collector = std::make_unique<Collector>(settings, output);
  if (files.empty()) generate(settings.generator, *collector);
  collect_files(files, settings, *collector);
  RunSpools spools(output);
  BuiltTrace built = build_trace(*collector, settings,
                                 files.empty() ? source.where : Location{files.front().string()}, spools);

  TraceSummary& summary = built.summary;
  for (const SourcePart& part : collector->parts()) summary.sources.push_back(part.name);
  summary.settings = spelled_settings(source);
  if (!files.empty()) summary.settings["format"] = fmt::to_string(fmt::join(collector->formats(), ", "));
  if (summary.shape.page_bytes != 0) summary.settings["page_size"] = std::to_string(summary.shape.page_bytes);
  collector.reset();  // Frees its disk space for the trace.
  write_trace(output, spools, built.pages, stamp, summary);
  return summary;
}

std::string describe_skipped(const TraceSummary& summary) {
  std::vector<std::string> counts;
  for (const auto& [why, rows] : summary.skipped) counts.push_back(fmt::format("{} {}", rows, why));
  std::string text = counts.empty() ? "none" : fmt::to_string(fmt::join(counts, ", "));
  std::ranges::replace(text, '_', ' ');
  return text;
}

}  // namespace arcsweep
