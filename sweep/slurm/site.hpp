#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "sweep/slurm/sbatch_options.hpp"

// What `sweep submit` asks of SLURM.
namespace arcsweep {

// What a job can be granted on a node. Memory is 0 where SLURM keeps no account of it.
struct Partition {
  std::uint64_t cores = 0;         // Of its commonest kind of node.
  std::uint64_t memory_bytes = 0;  // Likewise.
  std::uint64_t most_memory_bytes = 0;
};

// The one that the options name, or the default one. Nothing if SLURM cannot tell.
std::optional<Partition> find_partition(const SbatchOptions& options);

// Returns the job's number, or "" if sbatch printed none, as with --test-only. Throws if sbatch fails.
std::string run_sbatch(const std::string& script, const std::vector<std::string>& words);

}  // namespace arcsweep
