// `sweep import`

#include "sweep/commands/import.hpp"

#include <algorithm>
#include <iostream>

#include <fmt/format.h>

#include "io/import/settings.hpp"
#include "jobs/resources.hpp"
#include "sweep/import_flags.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view import_usage = R"(Usage: sweep import SOURCE... -o trace.h5 [OPTIONS]
       sweep import --generate PATTERN --accesses N -o trace.h5 [OPTIONS]

Turns raw traces into one HDF5 trace. A source may be compressed or an archive, and - is standard input.
A grid imports its own traces: each option here is also a key of a [[trace]] block, with _ for -.

  sweep import hm_0.csv.gz -o hm_0.h5
  sweep import day*.blkparse --ops reads --to-time 2h -o week.h5
  sweep import io.csv --columns offset=lbn,length=size,op=op --offset-unit 512 -o io.h5
  sweep import io_traces.csv.zst --split device -o volumes
  sweep import --generate zipf --objects 10000 --accesses 1000000 --alpha 0.8 -o zipf.h5

Formats:)";

constexpr double import_bar_delay_seconds = 0.2;

std::string import_help() {
  std::string help(import_usage);
  std::size_t listed = 0;
  for (const std::string_view format : format_names())
    help += fmt::format("{} {}", listed++ % 10 == 0 ? "\n " : "", format);
  return help;
}

TraceSource source_given(const po::variables_map& given) {
  TraceSource source{.options = import_flags_given(given)};
  const bool generated = given.count("generate") != 0;
  for (const std::string& file : operands(given, generated ? 0 : 1, SIZE_MAX, "the trace to import"))
    source.files.emplace_back(file);
  if (!generated && given.count("rate") != 0)
    throw InputError("--rate is for generators", "For a trace without times, give `rate` in the grid.");
  return source;
}

// A shell's pattern takes in a download's README and checksums with its traces.
void leave_out_notes(TraceSource& source) {
  if (std::ranges::all_of(source.files, is_note)) return;
  for (const std::filesystem::path& file : source.files) {
    if (is_note(file))
      std::cerr << file.string()
                << ": left out, as a README, a licence, a list of checksums or a hidden file\n";
  }
  std::erase_if(source.files, is_note);
}

std::string read_as(const TraceSummary& summary) {
  const auto format = summary.settings.find("format");
  return format == summary.settings.end() ? "" : ", read as " + format->second;
}

void report_trace(const std::string& output, const TraceSummary& summary) {
  const TraceShape& shape = summary.shape;
  const std::string sample =
      summary.sampling.sampled() ? fmt::format(", a sample of {} accesses", summary.sampling.accesses) : "";
  std::cerr << fmt::format("{}: {} accesses ({} writes) to {} {}{}{}; rows skipped: {}\n", output,
                           shape.accesses, shape.writes, shape.footprint,
                           shape.page_bytes == 0 ? "objects" : "pages", sample, read_as(summary),
                           describe_skipped(summary));
}

void report_devices(const std::string& folder, const std::vector<ImportedTrace>& traces) {
  constexpr std::size_t most_listed = 20;
  std::uint64_t accesses = 0;
  for (const ImportedTrace& trace : traces) {
    accesses += trace.summary.shape.accesses;
    if (traces.size() <= most_listed || &trace == &traces.front())
      report_trace(trace.path.string(), trace.summary);
  }
  std::cerr << fmt::format("{}: {} with {} accesses in all\n", folder, counted(traces.size(), "trace"),
                           accesses);
}

std::vector<ImportedTrace> import_as_given(const TraceSource& source, bool split,
                                           const po::variables_map& given) {
  const auto output = given["output"].as<std::string>();
  const AttendedImport attended(source, given);
  if (split) return import_devices(source, output, attended.control());
  return {{"", output, import_trace(source, output, attended.control())}};
}

unsigned import_threads(const po::variables_map& given) {
  if (given.count("threads") == 0) return static_cast<unsigned>(share_alone({}).threads);
  return static_cast<unsigned>(Option{"threads", given["threads"].as<std::string>()}.whole(1, 4096));
}

}  // namespace

void add_importing_flags(po::options_description& flags) {
  flags.add_options()("threads", po::value<std::string>()->value_name("N"),
                      "at most so many (the cores; three are enough)")("quiet", "show no progress");
  add_import_flags(flags);
}

AttendedImport::AttendedImport(const TraceSource& source, const po::variables_map& given)
    : progress_(1, "imports", given.count("quiet") != 0, import_bar_delay_seconds),
      control_{.threads = import_threads(given), .advance = [this](double share) {
                 progress_.update(0, 0, share);
                 return !signals_ || signals_->received() == 0;
               }} {
  // While a pipe is silent, nothing would look at a signal that was only noted.
  const auto is_plain = [](const std::filesystem::path& file) {
    std::error_code absent;
    return file != "-" && std::filesystem::is_regular_file(file, absent);
  };
  if (std::ranges::all_of(source.files, is_plain)) signals_.emplace();
}

int import_command(const Arguments& arguments) {
  po::options_description flags(110);
  flags.add_options()("output,o", po::value<std::string>()->required()->value_name("FILE"),
                      "the trace to write");
  add_importing_flags(flags);
  const auto given = parse_options(arguments, import_help(), flags);
  if (!given) return 0;
  TraceSource source = source_given(*given);
  leave_out_notes(source);
  const bool split = parse_settings(source).split;
  const std::vector<ImportedTrace> traces = import_as_given(source, split, *given);
  if (split) {
    report_devices((*given)["output"].as<std::string>(), traces);
  } else {
    report_trace(traces.front().path.string(), traces.front().summary);
  }
  for (const std::string& note : traces.front().summary.notes) std::cerr << "note: " << note << '\n';
  return 0;
}

}  // namespace arcsweep
