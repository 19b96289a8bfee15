#include "sweep/slurm/needs.hpp"

#include <algorithm>
#include <thread>

#include <fmt/format.h>

#include "io/store/journal.hpp"
#include "io/store/load.hpp"
#include "jobs/resources.hpp"
#include "sweep/plan/forecast.hpp"
#include "sweep/run/imports.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/slurm/site.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

// What rank 0 needs beside its points: the program with MPI, and the rows while it writes them.
constexpr std::uint64_t program_bytes = 256 << 20;
constexpr std::uint64_t bytes_per_row = 1024;
constexpr std::uint64_t bytes_per_sample = 128;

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

JobNeeds planned_needs(const Submission& submission, const Plan& plan, const Partition& partition) {
  const Grid& grid = submission.grid;
  const Store store = load_store_if_any(grid.output);
  const JobShape shape = job_shape(submission, partition);
  BatchLimits limits{.workers = shape.threads * shape.nodes * std::max(submission.shards, 1U),
                     .threads = std::max<std::uint64_t>(shape.threads / shape.ranks, 1)};
  if (partition.memory_bytes != 0) {
    limits.memory_bytes =
        static_cast<std::uint64_t>(static_cast<double>(partition.memory_bytes) /
                                   static_cast<double>(shape.ranks) * points_share_of_memory);
  }
  const Agenda agenda = make_agenda(plan, store, {.limits = limits});
  JobNeeds needs{
      .work =
          fmt::format("{} of {} to run", grouped(agenda.to_run()), counted(agenda.points.size(), "point")),
      .store_complete = agenda.to_run() == 0 && agenda.copies.empty() && !exists(journal_path(grid.output))};
  if (partition.memory_bytes == 0) return needs;

  // With less than it wants, the job runs fewer points at once; with less than a point needs, that one fails.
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
  const std::uint64_t rows = store.rows().size() + agenda.to_run();
  const std::uint64_t own_bytes = program_bytes + rows * (bytes_per_row + bytes_per_sample * grid.timeline);
  const std::uint64_t wanted_bytes = own_bytes + peak_trace_bytes(plan, agenda, shape.threads) +
                                     with_headroom(peak_memory_bytes(agenda, shape.threads));
  needs.job_bytes = std::min(std::max(std::min(wanted_bytes, partition.memory_bytes), least_bytes),
                             partition.most_memory_bytes);
  needs.merge_bytes = std::min(2 * own_bytes, partition.memory_bytes);
  return needs;
}

}  // namespace

// An array is for queues that favour small jobs, so its tasks take whole nodes only if told to.
bool Submission::takes_whole_nodes() const {
  if (options.has("exclusive") || options.refuses("exclusive")) return options.has("exclusive");
  return shards == 0 && !options.has("cpus-per-task");
}

JobNeeds work_out_needs(const Submission& submission) {
  // Away from a cluster, as in a dry run on a laptop, memory has no known limit.
  constexpr std::uint64_t unlimited = std::uint64_t{1} << 60;
  const Partition partition =
      find_partition(submission.options)
          .value_or(Partition{std::max(std::thread::hardware_concurrency(), 1U), unlimited, unlimited});
  TraceSet traces(submission.grid);
  Team team({});
  import_lacking(traces, team, false);
  return planned_needs(submission, Plan(submission.grid, traces), partition);
}

}  // namespace arcsweep
