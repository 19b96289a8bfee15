#include "sweep/slurm/needs.hpp"

#include <algorithm>
#include <array>
#include <thread>

#include <fmt/format.h>

#include "io/store/journal.hpp"
#include "io/store/load.hpp"
#include "jobs/resources.hpp"
#include "sweep/plan/forecast.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/run/progress.hpp"
#include "sweep/slurm/site.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

// What a rank needs beside its points and rows: the program with MPI.
constexpr std::uint64_t program_bytes = 256 << 20;
// Away from a cluster, as in a dry run on a laptop, memory has no known limit.
constexpr std::uint64_t unknown_memory_bytes = std::uint64_t{1} << 60;

// How a job lies on its nodes.
struct JobShape {
  std::uint64_t nodes = 1;
  std::uint64_t ranks = 1;    // Of a node.
  std::uint64_t threads = 1;  // Likewise.
};

JobShape job_shape(const Submission& submission, const Partition& partition) {
  const SbatchOptions& options = submission.options;
  const std::uint64_t cores = options.count("cpus-per-task").value_or(1);
  JobShape shape{options.count("nodes").value_or(1), options.count("ntasks-per-node").value_or(1)};
  if (const auto tasks = options.count("ntasks")) {
    // Left to itself, SLURM may fill a node with tasks before it takes the next.
    const std::uint64_t room =
        options.count("ntasks-per-node").value_or(std::max<std::uint64_t>(partition.cores / cores, 1));
    shape.ranks = std::min(room, (*tasks + shape.nodes - 1) / shape.nodes);
    shape.nodes = (*tasks + shape.ranks - 1) / shape.ranks;
  }
  shape.threads = submission.takes_whole_nodes() ? partition.cores : shape.ranks * cores;
  return shape;
}

std::uint64_t with_headroom(std::uint64_t points_bytes) {
  return static_cast<std::uint64_t>(static_cast<double>(points_bytes) / points_share_of_memory) + 1;
}

// A run with no point to replay still has to enter a trace or a source that has been put back.
bool is_news(const Store& store, Catalog planned) {
  Catalog stored = store.catalog();
  const bool same_left_out = stored.left_out == planned.left_out;
  planned.grids.clear();
  return stored.adopt(planned) || !same_left_out;
}

// With less than it wants, a job runs fewer points at once; with less than this, a point fails.
std::uint64_t least_job_bytes(const Plan& plan, const Agenda& agenda, const Partition& partition,
                              const JobShape& shape) {
  std::uint64_t least_bytes = with_headroom(peak_memory_bytes(agenda, 1) * shape.ranks);
  std::uint64_t worst_bytes = least_bytes;
  for (const Agenda::Misfit& misfit : agenda.misfits) {
    const std::uint64_t bytes = with_headroom(misfit.memory_bytes * shape.ranks);
    const bool fits_somewhere = bytes <= partition.most_memory_bytes;
    if (fits_somewhere) least_bytes = std::max(least_bytes, bytes);
    if (bytes <= worst_bytes) continue;
    worst_bytes = bytes;
    tell(
        plan.describe(misfit.point) + " needs more memory than " +
        (fits_somewhere ? "the partition's usual node has" : "any node of the partition has, and will fail"));
  }
  return least_bytes;
}

// For work whose needs are not known yet, a job takes the memory that goes with its cores.
void ask_share_of_node(const Submission& submission, const Partition& partition, JobNeeds& needs) {
  if (partition.memory_bytes == 0) return;
  if (submission.takes_whole_nodes()) {
    needs.job_bytes = needs.merge_bytes = 0;
  } else if (partition.memory_bytes != unknown_memory_bytes) {
    const std::uint64_t cores = std::min(job_shape(submission, partition).threads, partition.cores);
    needs.job_bytes = needs.merge_bytes = (partition.memory_bytes >> 20) * cores / partition.cores << 20;
  }
}

JobNeeds planned_needs(const Submission& submission, Plan plan, const Partition& partition) {
  const Store store = load_store_if_any(submission.grid.output);
  plan.add_finalists(std::array{&store}, false);
  tell_plan(plan, submission.options.has("quiet"));
  const JobShape shape = job_shape(submission, partition);
  BatchLimits limits{.workers = shape.threads * shape.nodes * std::max(submission.shards, 1U),
                     .threads = std::max<std::uint64_t>(shape.threads / shape.ranks, 1)};
  if (partition.memory_bytes != 0) {
    limits.memory_bytes =
        static_cast<std::uint64_t>(static_cast<double>(partition.memory_bytes) /
                                   static_cast<double>(shape.ranks) * points_share_of_memory);
  }
  const Agenda agenda = make_agenda(plan, store, {.limits = limits});
  JobNeeds needs{.work = fmt::format("{} of {} to run{}", grouped(agenda.to_run()),
                                     counted(agenda.points.size(), "point"),
                                     plan.awaits_finalists() ? ", then the finalists" : ""),
                 .store_complete = agenda.to_run() == 0 && agenda.copies.empty() &&
                                   !is_news(store, plan.catalog()) &&
                                   !exists(journal_path(submission.grid.output)),
                 .awaits_finalists = plan.awaits_finalists()};
  if (plan.awaits_finalists()) {
    ask_share_of_node(submission, partition, needs);
  } else if (partition.memory_bytes != 0) {
    const std::uint64_t rows = rows_bytes(plan, agenda, store);
    const std::uint64_t wanted_bytes =
        rows + shape.ranks * (program_bytes + peak_trace_bytes(plan, agenda, limits.threads)) +
        with_headroom(peak_memory_bytes(agenda, shape.threads));
    const std::uint64_t least_bytes = least_job_bytes(plan, agenda, partition, shape);
    needs.job_bytes = std::min(std::max(std::min(wanted_bytes, partition.memory_bytes), least_bytes),
                               partition.most_memory_bytes);
    needs.merge_bytes = std::min(2 * (program_bytes + rows), partition.memory_bytes);
  }
  return needs;
}

// Returns how many have sound heads, and so are left for the job to import.
std::size_t check_lacking(TraceSet& traces, bool quiet) {
  const std::vector<std::size_t> lacking = traces.lacking();
  const Tick tick = slow_progress("traces checked", quiet);
  for (std::size_t i = 0; i < lacking.size(); ++i) {
    try {
      check_heads(traces.sources()[lacking[i]].source);
    } catch (const InputError& error) {
      traces.refuse(lacking[i], Refusal::of(error));
    }
    if (tick) tick(i + 1, lacking.size());
  }
  return traces.lacking().size();
}

}  // namespace

// An array is for queues that favour small jobs, so its tasks take whole nodes only if told to.
bool Submission::takes_whole_nodes() const {
  if (options.has("exclusive") || options.refuses("exclusive")) return options.has("exclusive");
  return shards == 0 && !options.has("cpus-per-task");
}

JobNeeds work_out_needs(const Submission& submission) {
  const Grid& grid = submission.grid;
  const bool quiet = submission.options.has("quiet");
  const Partition partition = find_partition(submission.options)
                                  .value_or(Partition{std::max(std::thread::hardware_concurrency(), 1U),
                                                      unknown_memory_bytes, unknown_memory_bytes});
  TraceSet traces(grid, slow_progress("traces found", quiet));
  const std::size_t imports = check_lacking(traces, quiet);
  if (imports == 0) return planned_needs(submission, Plan(grid, traces), partition);

  // Where bad traces are skipped, what suits none of those imported so far may yet suit another.
  if (!grid.skip_bad_traces) const Plan checked(grid, traces);
  if (const std::vector<BadTrace> bad = bad_sources(traces); !bad.empty())
    tell(fmt::format("sweep: the job will leave out {}:{}", counted(bad.size(), "trace"),
                     list_bad_traces(bad)));
  if (const auto warning = check_disk_space(traces)) tell(*warning);
  // A store that cannot be read should not wait in the queue to say so.
  load_store_if_any(grid.output);
  JobNeeds needs{.work = counted(imports, "trace") + " to import, then the points to run",
                 .awaits_finalists = std::ranges::any_of(
                     grid.policies, [](const GridPolicy& block) { return block.screen.has_value(); })};
  ask_share_of_node(submission, partition, needs);
  return needs;
}

}  // namespace arcsweep
