#include "io/import/importer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/generators/generate.hpp"
#include "io/import/source_files.hpp"
#include "io/import/trace_writer.hpp"

namespace arcsweep {
namespace {

// Each stage's share of the time, roughly.
constexpr double reading_share = 0.55;
constexpr double linking_share = 0.25;
constexpr double writing_share = 0.2;
// When a source is split, this part of reading comes again for each device.
constexpr double releasing_share = 0.15;

std::uint64_t work_of(const std::vector<std::filesystem::path>& files, const ImportSettings& settings) {
  if (files.empty()) return generated_accesses(settings.generator);
  std::uint64_t bytes = 0;
  for (const std::filesystem::path& file : files) {
    std::error_code unknown;
    bytes += std::filesystem::file_size(file, unknown);
    if (unknown) return 0;
  }
  return bytes;
}

}  // namespace

Importer::Importer(const TraceSource& source, const std::filesystem::path& output,
                   const ImportControl& control)
    : source_(source),
      settings_(parse_settings(source)),
      files_(ordered_files(source, settings_.combine)),
      stamp_(source_stamp(files_)),
      context_(output, control),
      collector_(settings_, context_, work_of(files_, settings_), requests_),
      requests_(relays_on_a_thread(), [this](Requests& requests) {
        if (!pipeline_) pipeline_.emplace(collector_.layout(), settings_, context_);
        pipeline_->add(requests);
      }) {
  settings_.read.unpack_thread = context_.threads() > (relays_on_a_thread() ? 2 : 1);
}

// With only two threads, unpacking gains more from the second than numbering does.
bool Importer::relays_on_a_thread() const {
  return !settings_.split && context_.threads() > (std::ranges::any_of(files_, looks_packed) ? 2 : 1);
}

// The later stages know of no file.
template <class Work>
auto Importer::located(Work work) const {
  try {
    return work();
  } catch (const InputError& error) {
    throw error.at(files_.empty() ? source_.where : Location{files_.front().string()});
  }
}

void Importer::read_files() {
  if (files_.empty()) generate(settings_.generator, collector_);
  SourceReader reader(settings_.read, collector_);
  for (const std::filesystem::path& file : files_) {
    if (is_imported(file)) {
      read_trace_header(file);  // Damage is the better thing to say.
      throw InputError({file.string()},
                       "it is already imported, so it cannot be combined, and takes no setting but sampling",
                       "Use it as it is, or import its source with those settings.");
    }
    collector_.begin_file(file);
    reader.read(file);
    collector_.end_file();
  }
  reader.finish();
  collector_.finish();
}

void Importer::read() {
  context_.begin_stage(reading_share - (settings_.split || !settings_.joins() ? releasing_share : 0));
  try {
    read_files();
  } catch (const SourceFault& fault) {
    located([&] { throw fault.error; });
  }
  located([&] { collector_.devices().check_all_found({}); });
  for (std::uint32_t trace = 0; trace < collector_.traces(); ++trace)
    all_waiting_ += collector_.waiting(trace);
}

TraceSummary Importer::import_whole() {
  std::optional<TraceSummary> summary;
  if (samples_an_import(source_)) {
    summary = import_sample();
  } else {
    read();
    context_.begin_stage(settings_.joins() ? 0 : releasing_share);
    located([&] {
      collector_.release(0, requests_);
      requests_.finish();
    });
    summary = link_and_write(0);
  }
  if (!summary) refuse_empty();
  return std::move(*summary);
}

std::optional<TraceSummary> Importer::import_device(std::uint32_t trace) {
  if (collector_.waiting(trace) == 0) return std::nullopt;
  context_.set_portion(static_cast<double>(collector_.waiting(trace)) / static_cast<double>(all_waiting_));
  context_.begin_stage(releasing_share);
  pipeline_.emplace(collector_.layout(), settings_, context_);
  located([&] {
    Relay<PageRequest> requests(context_.threads() > 1, [&](Requests& batch) { pipeline_->add(batch); });
    collector_.release(trace, requests);
    requests.finish();
  });
  return link_and_write(trace);
}

std::optional<TraceSummary> Importer::link_and_write(std::uint32_t trace) {
  context_.begin_stage(linking_share);
  std::optional<LinkedTrace> linked =
      located([&] { return pipeline_->finish(collector_.device_ranks(trace)); });
  pipeline_.reset();
  if (!linked) return std::nullopt;
  TraceSummary& summary = linked->summary;
  summary.skipped = collector_.skipped(trace);
  summary.sources = collector_.sources();
  summary.settings = spelled_settings(source_);
  if (!files_.empty()) summary.settings["format"] = fmt::to_string(fmt::join(collector_.formats(), ", "));
  if (settings_.split) {
    summary.settings["device"] = collector_.devices().name_of(trace);
  } else {
    summary.notes = collector_.notes();
  }
  return write(*linked);
}

std::optional<TraceSummary> Importer::import_sample() {
  const TraceFile file(files_.front());
  const TraceSummary& whole = file.summary();
  if (whole.sampling.sampled())
    throw InputError({file.path().string()}, "it is a sample already", "Sample the whole trace instead.");
  const TraceShape& shape = whole.shape;
  pipeline_.emplace(Layout{.times = shape.has_times,
                           .sizes = shape.has_sizes,
                           .priorities = shape.priorities != 0,
                           .page_bytes = shape.page_bytes},
                    settings_, context_);
  context_.begin_stage(reading_share);
  const Trace& trace = file.trace(Sampler::needs);
  std::optional<LinkedTrace> linked = located([&] {
    pipeline_->sample(trace);
    if (file.changed()) throw InputError("it changed while it was being sampled", "Try again.");
    context_.begin_stage(linking_share);
    return pipeline_->finish({});
  });
  if (!linked) return std::nullopt;
  TraceSummary& summary = linked->summary;
  summary.sources = whole.sources;
  summary.settings = whole.settings;
  for (const auto& [name, value] : spelled_settings(source_)) summary.settings.emplace(name, value);
  return write(*linked);
}

TraceSummary Importer::write(LinkedTrace& linked) {
  TraceSummary& summary = linked.summary;
  if (summary.shape.page_bytes != 0) summary.settings["page_size"] = std::to_string(summary.shape.page_bytes);
  context_.begin_stage(writing_share);
  write_trace(linked, stamp_, context_);
  return summary;
}

void Importer::refuse_empty() const {
  const Location where = files_.empty() ? source_.where : Location{files_.front().string()};
  if (settings_.sampling < 1)
    throw InputError(where, "the sample is empty: it has no accesses",
                     "Sample a larger share, and check what the other settings select.");
  const TraceSummary empty{.skipped = collector_.skipped(0)};
  throw InputError(where,
                   "the trace is empty: it has no accesses (rows skipped: " + describe_skipped(empty) + ")",
                   fmt::format("{}{}Check the format, and what the settings select.",
                               fmt::join(collector_.notes(), " "), collector_.notes().empty() ? "" : " "));
}

}  // namespace arcsweep
