#include "sweep/run/request.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/quantity.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "sweep/options.hpp"

namespace arcsweep {
namespace {

constexpr std::uint64_t most_threads = 4096;

constexpr std::string_view run_usage = R"(Usage: [mpirun -np N] sweep --grid grid.toml [OPTIONS]
       sweep COMMAND [ARGUMENTS]

Replays traces through cache policies at every point of a grid, and keeps the
counts in one HDF5 store. Points that the store has already are not run again.

A first grid.toml:
  sizes = [100, "10%"]
  [[trace]]
  generate = "zipf"            # or: path = "traces/*.lis.zst"
  objects = 10_000
  accesses = 1_000_000
  [[policy]]
  name = ["lru", "arc", "min"]

Commands, each with its own --help:
  show      print a store's rows, or the best of them
  info      describe a trace or a store
  policies  list the policies and their parameters
  import    turn raw traces into one HDF5 trace
  submit    run a grid as a SLURM job
  merge     join the stores of shards

Exit status: 0 done, 2 bad input, 1 any other failure.)";

po::options_description run_options() {
  const auto text = [](const char* name) { return po::value<std::string>()->value_name(name); };
  po::options_description options;
  options.add_options()("grid", text("FILE"), "the grid to run");
  options.add_options()("output,o", text("FILE"), "the store, in place of the grid's output");
  options.add_options()("dry-run", "check the grid and tell what would run");
  options.add_options()("json", "with --dry-run: tell it as JSON");
  options.add_options()("threads", text("N"), "of each rank (default: its share of the cores)");
  options.add_options()(
      "memory", text("SIZE"),
      "for the points running on one node, such as 8GiB (default: by the cgroup's or SLURM's limit)");
  options.add_options()("shard", text("I/N"),
                        "run only part I of N, counting from 1, into a store of its own");
  options.add_options()("no-sharing", "replay every point by itself: slower, with the same counts");
  options.add_options()("quiet,q", "print nothing but problems");
  options.add_options()("version", "show the version");
  return options;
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
  if (!has("grid"))
    throw InputError("no grid is given", "Run `sweep --grid grid.toml`; `sweep --help` shows a first grid.");
  operands(given, 0, 0, "");
  if (has("json") && !has("dry-run"))
    throw InputError("--json goes with --dry-run",
                     "For results as JSON, use `sweep show results.h5 --json`.");
  RunRequest request{.grid = text("grid"),
                     .share = !has("no-sharing"),
                     .dry_run = has("dry-run"),
                     .json = has("json"),
                     .quiet = has("quiet")};
  if (has("output")) request.output = text("output");
  if (has("shard")) request.shard = parse_shard(text("shard"));
  if (has("threads")) request.team.threads = parse_threads(text("threads"));
  if (has("memory")) request.team.memory_bytes = parse_memory(text("memory"));
  return request;
}

}  // namespace arcsweep
