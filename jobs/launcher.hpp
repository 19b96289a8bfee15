#pragma once

#include <cstdint>
#include <optional>

namespace arcsweep {

// How this process was started, as far as its environment tells. MPI takes longer to start than many sweeps
// take in all, so it is not asked.
struct Launch {
  bool needs_mpi = false;
  bool by_mpirun = false;
  std::uint64_t slurm_tasks = 1;  // The copies that srun started, which must turn out to be one MPI job.
  std::uint64_t slurm_task = 0;
};

Launch detect_launch();

// Nothing if the variable is unset, or no whole number.
std::optional<std::uint64_t> environment_number(const char* variable);

}  // namespace arcsweep
