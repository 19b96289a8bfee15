#include <algorithm>
#include <iostream>
#include <thread>

#include <fmt/format.h>

#include "core/quantity.hpp"
#include "core/text.hpp"
#include "io/atomic_file.hpp"
#include "io/store/journal.hpp"
#include "io/store/load.hpp"
#include "jobs/resources.hpp"
#include "sweep/commands/submit_script.hpp"
#include "sweep/commands/submit_site.hpp"
#include "sweep/options.hpp"
#include "sweep/plan/agenda.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view submit_usage =
    "Usage: sweep submit --grid grid.toml [--array N] [--dry-run] [-- SBATCH OPTIONS]\n\n"
    "Checks a grid, imports its traces, and submits it to SLURM: one rank on each node, with a thread for\n"
    "each core and the memory that the points need. Before its time limit, or if preempted, the job saves\n"
    "and requeues itself. Site settings come from the grid's [slurm] table, or follow `--`:\n\n"
    "  sweep submit --grid grid.toml -- --nodes=4 --time=2:00:00 --partition=long";

// What rank 0 needs beside its points: the program with MPI, and the rows while it writes them.
constexpr std::uint64_t program_bytes = 256 << 20;
constexpr std::uint64_t bytes_per_row = 1024;
constexpr std::uint64_t bytes_per_sample = 128;

struct Submission {
  Grid grid;
  std::uint32_t shards = 0;  // 0 for a single job.
  Arguments sbatch_words;
};

// What a job, or each task of an array, has to do and needs on each of its nodes.
struct JobNeeds {
  std::size_t points = 0;
  std::size_t to_run = 0;
  bool store_complete = false;
  std::uint64_t job_bytes = 0;  // 0 where SLURM keeps no account of memory.
  std::uint64_t merge_bytes = 0;
};

std::uint32_t parse_array_size(const std::string& text) {
  const std::optional<std::uint64_t> size = parse_whole(text);
  if (!size || *size == 0 || *size > most_shards) {
    throw InputError("--array: " + in_quotes(text) + " is no number of shards",
                     fmt::format("Give 1 to {}.", most_shards));
  }
  return static_cast<std::uint32_t>(*size);
}

// An array is for queues that favour small jobs, so its tasks take whole nodes only if told to.
bool takes_whole_nodes(const Submission& submission, const SiteOptions& site) {
  if (site.has("exclusive")) return site.text("exclusive") != "false";
  return submission.shards == 0 && !site.has("cpus-per-task");
}

std::uint64_t with_headroom(std::uint64_t points_bytes) {
  return static_cast<std::uint64_t>(static_cast<double>(points_bytes) / points_share_of_memory) + 1;
}

JobNeeds work_out_needs(const Submission& submission, const SiteOptions& site) {
  const Plan plan(submission.grid, tell);
  const Store store = load_store_if_any(submission.grid.output);
  const std::optional<NodeKind> node = usual_node(site.text("partition"));
  const std::uint64_t node_bytes = node ? node->memory_bytes : ~std::uint64_t{0};
  const std::uint64_t ranks = site.count("ntasks-per-node").value_or(1);
  const std::uint64_t threads = !takes_whole_nodes(submission, site)
                                    ? ranks * site.count("cpus-per-task").value_or(1)
                                : node ? node->cores
                                       : std::max(std::thread::hardware_concurrency(), 1U);

  BatchLimits limits{.workers = threads * site.count("nodes").value_or(1) * std::max(submission.shards, 1U),
                     .threads = threads};
  if (node_bytes != 0) {
    limits.memory_bytes = static_cast<std::uint64_t>(static_cast<double>(node_bytes) /
                                                     static_cast<double>(ranks) * points_share_of_memory);
  }
  const Agenda agenda = make_agenda(plan, store, {.limits = limits});
  std::uint64_t largest_bytes = peak_memory_bytes(agenda, 1);
  for (const Agenda::Misfit& misfit : agenda.misfits) {
    if (misfit.memory_bytes <= largest_bytes) continue;
    largest_bytes = misfit.memory_bytes;
    tell(plan.describe(misfit.point) + " needs more memory than the partition's usual node has");
  }

  JobNeeds needs{.points = agenda.points.size(), .to_run = agenda.to_run()};
  needs.store_complete =
      needs.to_run == 0 && agenda.copies.empty() && !exists(journal_path(submission.grid.output));
  if (node_bytes == 0) return needs;
  const std::uint64_t rows = survey_store(store, submission.grid.output).rows + needs.to_run;
  const std::uint64_t own_bytes =
      program_bytes + rows * (bytes_per_row + bytes_per_sample * submission.grid.timeline);
  const std::uint64_t wanted_bytes =
      own_bytes + plan.trace_bytes() + with_headroom(peak_memory_bytes(agenda, threads));
  // With less than it wants, the job runs fewer points at once; with less than its largest point, it cannot
  // end.
  needs.job_bytes = std::max(std::min(wanted_bytes, node_bytes), with_headroom(largest_bytes * ranks));
  needs.merge_bytes = std::min(2 * own_bytes, node_bytes);
  return needs;
}

BatchScript site_script(const Submission& submission, const SiteOptions& site, std::uint64_t memory_bytes,
                        const std::string& shell_arguments) {
  constexpr std::uint64_t mebibyte = 1 << 20;
  BatchScript script;
  script.drop_option("mem");
  if (memory_bytes != 0 && !site.has("mem") && !site.has("mem-per-cpu")) {
    script.set_option("mem", fmt::format("{}M", (memory_bytes + mebibyte - 1) / mebibyte));
  }
  if (!takes_whole_nodes(submission, site)) script.drop_option("exclusive");
  // Given both, sbatch would put every task on a node of its own.
  if (site.has("ntasks")) script.drop_option("ntasks-per-node");
  script.apply(submission.grid.slurm);
  const std::string program = std::filesystem::read_symlink("/proc/self/exe");
  script.set_variable("command", fmt::format("({} {})", shell_word(program), shell_arguments));
  return script;
}

std::string sweep_script(const Submission& submission, const SiteOptions& site, const JobNeeds& needs) {
  BatchScript script = site_script(submission, site, needs.job_bytes,
                                   shell_words(Arguments{"--grid", absolute(submission.grid.path)}));
  if (submission.shards != 0) {
    script.set_option("array", fmt::format("1-{}", submission.shards));
    script.set_variable("shards", std::to_string(submission.shards));
  }
  return script.text();
}

// After any ending, not only a good one: a shard with a failed point has all its other results.
std::string submit_merge(const Submission& submission, const SiteOptions& site, const JobNeeds& needs,
                         const std::string& array_job) {
  // The shell lists the shards, so that the script of a large array stays short.
  const std::string first = shard_path(submission.grid.output, {1, submission.shards});
  const std::size_t number = first.rfind("1-of-");
  const std::string command = fmt::format(
      "merge -o {} {}{{1..{}}}{}", shell_word(submission.grid.output.string()),
      shell_word(first.substr(0, number)), submission.shards, shell_word(first.substr(number + 1)));
  Arguments options = submission.sbatch_words;
  options.insert(options.end(), {"--job-name=arcsweep-merge", "--nodes=1", "--ntasks=1",
                                 "--ntasks-per-node=1", "--dependency=afterany:" + array_job});
  return run_sbatch(site_script(submission, site, needs.merge_bytes, command).text(), options);
}

void submit(const Submission& submission, bool dry_run) {
  const SiteOptions site(submission.grid.slurm, submission.sbatch_words);
  if (site.has("array"))
    throw InputError("sbatch's --array would not be merged", "Use `sweep submit --array N`.");
  // Mistakes that take no time to find come before the import of traces.
  BatchScript().apply(submission.grid.slurm);
  if (!dry_run) AtomicFile{submission.grid.output};

  const JobNeeds needs = work_out_needs(submission, site);
  const std::string script = sweep_script(submission, site, needs);
  tell(fmt::format("{} of {} to run, into {}", grouped(needs.to_run), counted(needs.points, "point"),
                   submission.grid.output.string()));
  if (dry_run) {
    std::cout << script;
    if (!submission.sbatch_words.empty())
      tell("sbatch would also be given " + shell_words(submission.sbatch_words));
    if (submission.shards != 0) tell("a second job would then run `sweep merge` on the shards");
    return;
  }
  if (needs.store_complete) return tell("nothing to submit");
  const std::string job = run_sbatch(script, submission.sbatch_words);
  if (job.empty()) return;
  std::cout << "Submitted batch job " << job << std::endl;
  if (submission.shards == 0) return;
  const std::string merge_job = submit_merge(submission, site, needs, job);
  std::cout << "Submitted batch job " << merge_job << " to merge the shards\n";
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
  Submission submission{.grid = read_grid(text("grid"))};
  submission.grid.output = absolute(submission.grid.output);
  if (given->contains("array")) submission.shards = parse_array_size(text("array"));
  if (dashes != arguments.end()) submission.sbatch_words.assign(dashes + 1, arguments.end());
  submit(submission, given->contains("dry-run"));
  return 0;
}

}  // namespace arcsweep
