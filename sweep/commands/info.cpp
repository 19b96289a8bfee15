// `sweep info`

#include <cstdlib>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "io/import/source_files.hpp"
#include "io/store/load.hpp"
#include "sweep/commands/import.hpp"
#include "sweep/import_flags.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view info_usage = R"(Usage: sweep info FILE [--json] [OPTIONS]

Describes a trace, or a results store and how far its run is. An imported trace is checked whole. A raw one is
imported into $TMPDIR with the options of `sweep import`, and nothing is kept.)";

double share_of(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

// A cache that never evicts misses each page once.
double infinite_cache_hit_ratio(const TraceShape& shape) {
  return share_of(shape.accesses - shape.footprint, shape.accesses);
}

double span_seconds(const TraceSummary& summary) { return static_cast<double>(summary.span_ns) / 1e9; }

nlohmann::ordered_json sampling_json(const Sampling& whole) {
  if (!whole.sampled()) return nullptr;
  return {{"share", whole.share},
          {"seed", whole.seed},
          {"accesses", whole.accesses},
          {"writes", whole.writes},
          {"bytes", whole.bytes},
          {"footprint", whole.footprint},
          {"footprint_bytes", whole.footprint_bytes}};
}

void print_trace_json(const TraceSummary& summary) {
  using Json = nlohmann::ordered_json;
  const TraceShape& shape = summary.shape;
  const Json document{{"kind", "trace"},
                      {"requests", summary.requests},
                      {"accesses", shape.accesses},
                      {"footprint", shape.footprint},
                      {"footprint_bytes", shape.footprint_bytes},
                      {"reads", shape.accesses - shape.writes},
                      {"writes", shape.writes},
                      {"span_seconds", shape.has_times ? Json(span_seconds(summary)) : Json()},
                      {"touched_once", summary.touched_once},
                      {"infinite_cache_hit_ratio", infinite_cache_hit_ratio(shape)},
                      {"runs", shape.runs},
                      {"page_bytes", shape.page_bytes},
                      {"has_sizes", shape.has_sizes},
                      {"priorities", shape.priorities},
                      {"skipped", summary.skipped},
                      {"settled", summary.settled},
                      {"notes", summary.notes},
                      {"sampling", sampling_json(summary.sampling)},
                      {"sources", summary.sources},
                      {"settings", summary.settings},
                      {"hash", summary.hash}};
  fmt::print("{}\n", document.dump(2, ' ', false, Json::error_handler_t::replace));
}

std::string footprint_text(const TraceShape& shape) {
  std::string text = counted(shape.footprint, shape.page_bytes == 0 ? "object" : "page");
  if (shape.page_bytes != 0) text += " of " + bytes_text(shape.page_bytes);
  return shape.footprint_bytes == 0 ? text : text + ", " + bytes_text(shape.footprint_bytes);
}

std::string settled_text(const TraceSummary& summary) {
  std::vector<std::string> counts;
  for (const auto& [kind, requests] : summary.settled) counts.push_back(grouped(requests) + " " + kind);
  std::string text = fmt::to_string(fmt::join(counts, ", "));
  std::ranges::replace(text, '_', ' ');
  return text;
}

void print_trace_facts(const std::string& file, const TraceSummary& summary) {
  const TraceShape& shape = summary.shape;
  const auto with_share = [](std::uint64_t part, std::uint64_t whole) {
    return fmt::format("{} ({})", grouped(part), percent_text(share_of(part, whole)));
  };
  std::vector<std::string> settings;
  for (const auto& [name, value] : summary.settings) settings.push_back(fmt::format("{}={}", name, value));
  std::vector<std::pair<std::string, std::string>> facts{
      {"trace", file},
      {"requests", grouped(summary.requests)},
      {"accesses", grouped(shape.accesses) + " in " + counted(shape.runs, "run")},
      {"reads", with_share(shape.accesses - shape.writes, shape.accesses)},
      {"writes", with_share(shape.writes, shape.accesses)},
      {"footprint", footprint_text(shape)},
      {"touched once", with_share(summary.touched_once, shape.footprint)},
      {"infinite cache", percent_text(infinite_cache_hit_ratio(shape)) + " hit ratio"},
      {"time span", shape.has_times ? seconds_text(span_seconds(summary)) : "none"},
      {"priorities", shape.priorities == 0 ? "none" : grouped(shape.priorities)},
      {"rows skipped", describe_skipped(summary)},
      {"source", fmt::to_string(fmt::join(summary.sources, ", "))},
      {"settings", fmt::to_string(fmt::join(settings, " "))},
      {"hash", summary.hash}};
  if (const Sampling& whole = summary.sampling; whole.sampled()) {
    facts.emplace(
        facts.begin() + 1, "a sample",
        fmt::format("{:g}% of the keys, by seed {}, of {} accesses to about {} keys", 100 * whole.share,
                    whole.seed, grouped(whole.accesses), grouped(whole.footprint)));
  }
  if (!summary.settled.empty()) facts.emplace_back("requests settled", settled_text(summary));
  for (const std::string& note : summary.notes) facts.emplace_back("note", note);
  print_facts(facts);
}

class TemporaryFolder {
 public:
  TemporaryFolder() {
    const char* parent = std::getenv("TMPDIR");
    path_ = std::string(parent == nullptr || *parent == 0 ? "/tmp" : parent) + "/sweep-info-XXXXXX";
    if (::mkdtemp(path_.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make " + path_);
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] std::filesystem::path path() const { return path_; }

 private:
  std::string path_;
};

TraceSummary summary_of(const TraceSource& source, const po::variables_map& given) {
  check_source(source);
  if (is_used_as_it_is(source)) {
    const TraceFile file(source.files.front());
    static_cast<void>(file.trace(Needs::all()));
    return file.summary();
  }
  if (parse_settings(source).split)
    throw InputError("--split makes many traces",
                     "Import them with `sweep import`, or describe one with --device.");
  const AttendedImport attended(source, given);
  const TemporaryFolder folder;
  return import_trace(source, folder.path() / "trace.h5", attended.control());
}

}  // namespace

int info_command(const Arguments& arguments) {
  po::options_description options(110);
  options.add_options()("json", "print JSON");
  add_importing_flags(options);
  const auto given = parse_options(arguments, info_usage, options);
  if (!given) return 0;
  const std::string file = operands(*given, 1, 1, "the trace or results store").front();
  const bool json = given->count("json") != 0;
  if (is_store(file)) return store_info(file, json);
  const TraceSummary summary = summary_of({{file}, import_flags_given(*given)}, *given);
  if (json) {
    print_trace_json(summary);
  } else {
    print_trace_facts(file, summary);
  }
  return 0;
}

}  // namespace arcsweep
