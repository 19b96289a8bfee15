#include "sweep/run/request.hpp"

#include <algorithm>
#include <array>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "sweep/import_flags.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t most_threads = 4096;
constexpr unsigned help_columns = 110;

constexpr std::string_view run_usage = R"(Usage: [mpirun -np N] sweep --grid grid.toml [OPTIONS]
       [mpirun -np N] sweep --trace FILE... --policy A,B [--sizes 1%,10%] [OPTIONS]
       sweep COMMAND [ARGUMENTS]

Replays traces through cache policies at every point of a grid, and keeps the
counts in one HDF5 store. Points that the store has already are not run again.

A first question:
  sweep --trace P3.lis.zst --policy arc,lru,s3-fifo --sizes 1%,5%,10%

A first grid.toml:
  sizes = [100, "10%"]
  [[trace]]
  generate = "zipf"            # or: path = "traces/*.lis.zst"
  objects = 10_000
  accesses = 1_000_000
  [[policy]]
  name = ["lru", "arc", "min"]

Commands, each with its own --help:
  show          print a store's rows, or the best of them
  info          describe a trace or a store
  policies      list the policies and their parameters
  check-policy  test a policy of your own
  import        turn raw traces into one HDF5 trace
  submit        run a grid as a SLURM job
  merge         join the stores of shards

Exit status: 0 done, 2 bad input, 1 any other failure.)";

// A flag of `sweep --trace` that stands for a key of a grid.
struct KeyFlag {
  const char* flag;
  const char* value;
  const char* help;
  bool of_trace = false;
};

constexpr std::array<KeyFlag, 9> key_flags{{
    {"sizes", "A,B,...", "cache sizes: 1000, 1GiB, or a share of the footprint (default: 1%,5%,10%)"},
    {"size-unit", "objects|bytes", "what such a share is of"},
    {"warmup", "N", "accesses that are not counted, or a share such as 10%"},
    {"rank-by", "MEASURE", "misses, byte_misses, cache_writes, bytes_written or penalty"},
    {"on-bad-trace", "stop|skip", "whether the other traces go on"},
    {"timeline", "N", "samples over time to keep of each point"},
    {"import-folder", "FOLDER", "where imported traces are kept (default: .arcsweep)"},
    {"name", "NAME", "the trace's name (default: its file's)", true},
    {"exclude", "PATTERN,...", "files to leave out", true},
}};

po::options_description question_options() {
  const auto words = [](const char* name) { return po::value<Arguments>()->value_name(name); };
  po::options_description options("In place of a grid", help_columns);
  options.add_options()("trace", words("FILE...")->multitoken(), "raw or imported traces, or patterns");
  options.add_options()("policy", words("A,B,..."), "policies by name, or your own as mine.cpp");
  options.add_options()("set", words("KEY=A,B,..."),
                        "values of a parameter, for all the policies that have it; arc.p_max=c for one");
  for (const KeyFlag& key : key_flags)
    options.add_options()(key.flag, po::value<std::string>()->value_name(key.value), key.help);
  options.add_options()("print-grid", "print the grid file that asks the same, and run nothing");
  po::options_description imports("With --trace, as for `sweep import`", help_columns);
  add_import_flags(imports);
  return options.add(imports);
}

Question question_given(const po::variables_map& given) {
  const auto words = [&](const char* name) {
    return given.count(name) != 0 ? given[name].as<Arguments>() : Arguments();
  };
  Question question{.traces = words("trace"), .policies = words("policy"), .settings = words("set")};
  if (question.traces.empty() && given.count("generate") == 0)
    throw InputError("no trace is given", "Add --trace FILE, or run a grid: sweep --grid grid.toml");
  if (question.policies.empty())
    throw InputError("no policy is given", "Add --policy arc,lru; `sweep policies` lists them all.");
  if (given.count("output") != 0) question.top_keys.push_back({"output", given["output"].as<std::string>()});
  if (given.count("sizes") == 0) question.top_keys.push_back({"sizes", "1%,5%,10%"});
  for (const KeyFlag& key : key_flags) {
    if (given.count(key.flag) == 0) continue;
    Option option{key.flag, given[key.flag].as<std::string>()};
    std::ranges::replace(option.name, '-', '_');
    (key.of_trace ? question.trace_keys : question.top_keys).push_back(std::move(option));
  }
  for (Option& option : import_flags_given(given)) question.trace_keys.push_back(std::move(option));
  return question;
}

// The first flag given that goes with --trace; empty if there is none.
std::string question_flag(const po::variables_map& given) {
  const po::options_description options = question_options();
  for (const auto& option : options.options()) {
    if (given.count(option->long_name()) != 0) return "--" + option->long_name();
  }
  return {};
}

po::options_description run_options() {
  const auto text = [](const char* name) { return po::value<std::string>()->value_name(name); };
  po::options_description options(help_columns);
  options.add_options()("grid", text("FILE"), "the grid to run");
  options.add_options()("output,o", text("FILE"), "the store, in place of the grid's output");
  options.add_options()("dry-run", "check the grid and tell what would run");
  options.add_options()("json", "print the grid's rows, or what a dry run tells, as JSON");
  options.add_options()("threads", text("N"), "of each rank (default: its share of the cores)");
  options.add_options()(
      "memory", text("SIZE"),
      "for the points running on one node, such as 8GiB (default: by the cgroup's or SLURM's limit)");
  options.add_options()("shard", text("I/N"),
                        "run only part I of N, counting from 1, into a store of its own");
  options.add_options()("no-sharing", "replay every point by itself: slower, with the same counts");
  options.add_options()("quiet,q", "print nothing but problems");
  options.add_options()("version", "show the version");
  return options.add(question_options());
}

unsigned parse_threads(const std::string& text) {
  const std::uint64_t threads = parse_whole(text).value_or(0);
  if (threads >= 1 && threads <= most_threads) return static_cast<unsigned>(threads);
  throw InputError("--threads " + in_quotes(text) + " is not a number of threads",
                   fmt::format("Give 1 to {}.", most_threads));
}

std::uint64_t parse_memory(const std::string& text) {
  try {
    if (const std::uint64_t bytes = parse_bytes(text); bytes != 0) return bytes;
  } catch (const InputError& error) {
    throw InputError("--memory " + error.cause(), error.remedy());
  }
  throw InputError("--memory 0 leaves room for no point", "Give a size such as 8GiB.");
}

}  // namespace

std::optional<RunRequest> parse_run_request(const Arguments& arguments) {
  const auto parsed = parse_options(arguments, run_usage, run_options());
  if (!parsed) return std::nullopt;
  const po::variables_map& given = *parsed;
  const auto has = [&](const char* name) { return given.count(name) != 0; };
  const auto text = [&](const char* name) { return given[name].as<std::string>(); };
  if (has("version")) {
    if (is_first_rank()) fmt::print("arcsweep {}\n", program_version());
    return std::nullopt;
  }
  const std::string asked = question_flag(given);
  if (!has("grid") && asked.empty()) {
    throw InputError(
        "no grid is given",
        "Run `sweep --grid grid.toml`, or `sweep --trace FILE --policy arc,lru`; see `sweep --help`.");
  }
  if (has("grid") && !asked.empty())
    throw InputError(asked + " does not go with --grid",
                     "Put it in the grid, or ask with --trace and --policy alone.");
  operands(given, 0, 0, "");
  RunRequest request{.grid = has("grid") ? text("grid") : "",
                     .share = !has("no-sharing"),
                     .dry_run = has("dry-run"),
                     .json = has("json"),
                     .quiet = has("quiet")};
  if (has("output")) request.output = text("output");
  if (has("shard")) request.shard = parse_shard(text("shard"));
  if (has("threads")) request.team.threads = parse_threads(text("threads"));
  if (has("memory")) request.team.memory_bytes = parse_memory(text("memory"));
  if (!has("grid")) request.question = question_given(given);
  request.closing = request.json       ? ClosingStyle::json
                    : request.quiet    ? ClosingStyle::none
                    : request.question ? ClosingStyle::every_policy
                                       : ClosingStyle::best;
  if (!has("print-grid")) return request;
  if (is_first_rank()) fmt::print("{}", load_grid(request).text);
  return std::nullopt;
}

Grid load_grid(const RunRequest& request) {
  const GridNotify notify = request.quiet ? GridNotify() : tell;
  if (!request.question) return read_grid(request.grid, notify);
  return parse_grid(grid_text_for(*request.question, notify), {}, notify);
}

}  // namespace arcsweep
