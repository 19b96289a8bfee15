#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "sweep/grid/grid.hpp"
#include "sweep/slurm/sbatch_options.hpp"

namespace arcsweep {

struct Submission {
  Grid grid;
  std::uint32_t shards = 0;  // 0 for a single job.
  SbatchOptions options;

  [[nodiscard]] bool takes_whole_nodes() const;
};

// What a job, or each task of an array, has to do, and the memory to ask for on each of its nodes.
struct JobNeeds {
  std::string work;  // "12 of 20 points to run"
  bool store_complete = false;
  bool awaits_finalists = false;  // Of a screen, which an array can run only after a merge.
  // Nothing leaves it to the site, and 0 is all that the node has.
  std::optional<std::uint64_t> job_bytes;
  std::optional<std::uint64_t> merge_bytes;
};

// Imports nothing. Throws InputError for what is wrong with the grid or the heads of its traces' files.
JobNeeds work_out_needs(const Submission& submission);

}  // namespace arcsweep
