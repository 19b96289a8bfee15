// `sweep info`

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "io/hdf5.hpp"
#include "io/import.hpp"
#include "io/store/load.hpp"
#include "sweep/options.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view info_usage = R"(Usage: sweep info FILE.h5 [--json]

Describes an imported trace, after checking all of it, or a results store and how far its run is.)";

double share_of(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

// A cache that never evicts misses each page once.
double infinite_cache_hit_ratio(const TraceShape& shape) {
  return share_of(shape.accesses - shape.footprint, shape.accesses);
}

double span_seconds(const TraceSummary& summary) { return static_cast<double>(summary.span_ns) / 1e9; }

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

void print_trace_facts(const std::string& file, const TraceSummary& summary) {
  const TraceShape& shape = summary.shape;
  const auto with_share = [](std::uint64_t part, std::uint64_t whole) {
    return fmt::format("{} ({})", grouped(part), percent_text(share_of(part, whole)));
  };
  std::vector<std::string> settings;
  for (const auto& [name, value] : summary.settings) settings.push_back(fmt::format("{}={}", name, value));
  print_facts({{"trace", file},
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
               {"hash", summary.hash}});
}

}  // namespace

int info_command(const Arguments& arguments) {
  po::options_description options;
  options.add_options()("json", "print JSON");
  const auto given = parse_options(arguments, info_usage, options);
  if (!given) return 0;
  const std::string file = operands(*given, 1, 1, "the trace or results store").front();
  const bool json = given->count("json") != 0;
  if (is_store(file)) return store_info(file, json);
  if (std::error_code absent; std::filesystem::is_regular_file(file, absent) && !hdf5::is_hdf5(file)) {
    throw InputError(
        {file}, "it is not an HDF5 file, or a damaged one",
        "If it is a raw trace, import it first: sweep import " + shell_word(file) + " -o trace.h5");
  }
  const TraceFile trace(file);
  if (json) {
    print_trace_json(trace.summary());
  } else {
    print_trace_facts(file, trace.summary());
  }
  return 0;
}

}  // namespace arcsweep
