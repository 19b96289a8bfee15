#include <algorithm>
#include <iostream>
#include <stdexcept>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "io/atomic_file.hpp"
#include "sweep/options.hpp"
#include "sweep/plan/shard.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/slurm/needs.hpp"
#include "sweep/slurm/script.hpp"
#include "sweep/slurm/site.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view submit_usage =
    "Usage: sweep submit --grid grid.toml [--array N] [--dry-run] [-- SBATCH OPTIONS]\n\n"
    "Checks a grid and the head of each trace, and submits it to SLURM: one rank on each node, with a "
    "thread\n"
    "for each core. The job imports the traces. Before its time limit, or if preempted, it saves and "
    "requeues\n"
    "itself. Site settings come from the grid's [slurm] table, or follow `--`:\n\n"
    "  sweep submit --grid grid.toml -- --nodes=4 --time=2:00:00 --partition=long";

std::uint32_t parse_array_size(const std::string& text) {
  const std::optional<std::uint64_t> size = parse_whole(text);
  if (!size || *size == 0 || *size > most_shards) {
    throw InputError("--array: " + in_quotes(text) + " is no number of shards",
                     fmt::format("Give 1 to {}.", most_shards));
  }
  return static_cast<std::uint32_t>(*size);
}

BatchScript site_script(const Submission& submission, std::optional<std::uint64_t> memory_bytes,
                        const std::string& shell_arguments) {
  constexpr std::uint64_t mebibyte = 1 << 20;
  const SbatchOptions& options = submission.options;
  BatchScript script;
  script.drop_option("mem");
  if (memory_bytes && !options.has("mem") && !options.has("mem-per-cpu") && !options.has("mem-per-gpu"))
    script.set_option("mem", fmt::format("{}M", (*memory_bytes + mebibyte - 1) / mebibyte));
  if (!submission.takes_whole_nodes()) script.drop_option("exclusive");
  // Given both, sbatch would put every task on a node of its own.
  if (options.has("ntasks")) script.drop_option("ntasks-per-node");
  script.apply(submission.grid.slurm);
  const std::string program = std::filesystem::read_symlink("/proc/self/exe");
  script.set_variable("command", fmt::format("({} {})", shell_word(program), shell_arguments));
  return script;
}

std::string sweep_script(const Submission& submission, const JobNeeds& needs) {
  BatchScript script = site_script(submission, needs.job_bytes,
                                   shell_words(Arguments{"--grid", absolute(submission.grid.path)}));
  if (submission.shards != 0) {
    script.set_option("array", fmt::format("1-{}", submission.shards));
    script.set_variable("shards", std::to_string(submission.shards));
  }
  return script.text();
}

std::string merge_script(const Submission& submission, const JobNeeds& needs, const std::string& array_job) {
  // The shell lists the shards, so that the script of a large array stays short.
  const std::string first = shard_path(submission.grid.output, {1, submission.shards});
  const std::size_t number = first.rfind(fmt::format("shard-1-of-{}", submission.shards)) + 6;
  return site_script(
             submission, needs.merge_bytes,
             fmt::format("merge --array-job {} -o {} {}{{1..{}}}{}", array_job,
                         shell_word(submission.grid.output.string()), shell_word(first.substr(0, number)),
                         submission.shards, shell_word(first.substr(number + 1))))
      .text();
}

// Returns the job's number; "" only with --test-only.
std::string submit_job(const SbatchOptions& options, const std::string& script, const Arguments& more_words,
                       bool is_last, std::string_view purpose = "") {
  Arguments words = options.words();
  words.insert(words.end(), more_words.begin(), more_words.end());
  if (is_last && options.has("wait")) words.emplace_back("--wait");
  std::string job = run_sbatch(script, words);
  if (job.empty() && !is_last && !options.has("test-only")) {
    throw std::runtime_error(
        "sbatch did not tell the job's number, so no job waits to merge its shards; run `sweep merge` on "
        "them "
        "when it has ended");
  }
  if (!job.empty() && !options.has("quiet"))
    std::cout << "Submitted batch job " << job << purpose << std::endl;
  return job;
}

// A merge follows any ending, not only a good one: a shard with a failed point has all its other results.
void submit_array(const Submission& submission, const JobNeeds& needs, const std::string& script) {
  const SbatchOptions& options = submission.options;
  const auto merge = [&](const std::string& array_job, bool is_last) {
    return submit_job(options, merge_script(submission, needs, array_job),
                      {"--job-name=arcsweep-merge", "--nodes=1", "--ntasks=1", "--ntasks-per-node=1",
                       "--dependency=afterany:" + array_job},
                      is_last, " to merge the shards");
  };
  const std::string array_job = submit_job(options, script, {}, false);
  if (array_job.empty()) return;
  const std::string merge_job = merge(array_job, !needs.awaits_finalists);
  if (!needs.awaits_finalists) return;
  // Once the merge has failed, as when the first array was cancelled, the second would only start it anew.
  merge(submit_job(options, script, {"--dependency=afterok:" + merge_job, "--kill-on-invalid-dep=yes"}, false,
                   " for the finalists"),
        true);
}

void submit(const Submission& submission, bool dry_run) {
  const SbatchOptions& options = submission.options;
  if (options.has("array"))
    throw InputError("sbatch's --array would not be merged", "Use `sweep submit --array N`.");
  // Mistakes that take no time to find come before the look at the traces.
  BatchScript().apply(submission.grid.slurm);
  if (!dry_run) AtomicFile{submission.grid.output};

  const JobNeeds needs = work_out_needs(submission);
  const std::string script = sweep_script(submission, needs);
  if (!options.has("quiet")) tell(needs.work + ", into " + submission.grid.output.string());
  if (dry_run) {
    std::cout << script;
    if (!options.words().empty()) tell("sbatch would also be given " + shell_words(options.words()));
    if (submission.shards == 0) return;
    tell("a second job would then run `sweep merge` on the shards");
    if (needs.awaits_finalists) tell("both would then run again, for the finalists");
  } else if (needs.store_complete) {
    tell("nothing to submit");
  } else if (submission.shards == 0) {
    submit_job(options, script, {}, true);
  } else {
    submit_array(submission, needs, script);
  }
}

}  // namespace

int submit_command(const Arguments& arguments) {
  po::options_description options;
  auto add = options.add_options();
  add("grid", po::value<std::string>()->required()->value_name("FILE"), "the grid to run");
  add("array", po::value<std::string>()->value_name("N"),
      "submit N small jobs, and one that merges their results");
  add("dry-run", "print the batch script and submit nothing");
  const auto dashes = std::ranges::find(arguments, "--");
  const auto given = parse_options({arguments.begin(), dashes}, submit_usage, options);
  if (!given) return 0;
  operands(*given, 0, 0, "");

  const auto text = [&](const char* name) { return (*given)[name].as<std::string>(); };
  const std::uint32_t shards = given->contains("array") ? parse_array_size(text("array")) : 0;
  if (text("grid") == "-")
    throw InputError("the job reads the grid when it starts, so it must be a file",
                     "Save it, and give its path.");
  Grid grid = read_grid(text("grid"), tell);
  grid.output = absolute(grid.output);
  SbatchOptions sbatch(grid.slurm, {dashes == arguments.end() ? dashes : dashes + 1, arguments.end()});
  submit({std::move(grid), shards, std::move(sbatch)}, given->contains("dry-run"));
  return 0;
}

}  // namespace arcsweep
