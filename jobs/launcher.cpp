#include "jobs/launcher.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>

#include "core/base/quantity.hpp"
#include "jobs/team.hpp"

namespace arcsweep {
namespace {

// An interactive `srun --pty` runs one shell, however many tasks it asked for, and a batch script that was
// submitted from there inherits that step's variables. So does every step that either of them starts, which
// only the task itself tells apart: it has no terminal and is no batch script.
bool is_under_lone_shell() {
  if (!environment_number("SLURM_PTY_PORT") || environment_number("PMI_SIZE")) return false;
  // "4711 (bash) S parent group session terminal ..."
  std::ifstream file("/proc/" + std::to_string(environment_number("SLURM_TASK_PID").value_or(0)) + "/stat");
  std::string status;
  if (!std::getline(file, status) || status.find("(slurm_script)") != std::string::npos) return true;
  std::istringstream fields(status.substr(status.rfind(')') + 1));
  std::string terminal;
  for (int field = 0; field < 5; ++field) fields >> terminal;
  return terminal != "0";
}

}  // namespace

std::optional<std::uint64_t> environment_number(const char* variable) {
  const char* text = std::getenv(variable);
  return text == nullptr ? std::nullopt : parse_whole(text);
}

Launch detect_launch() {
  // Inside an allocation mpirun starts its daemons through srun, whose variables then describe those.
  if (const auto ranks = environment_number("OMPI_COMM_WORLD_SIZE")) {
    return {.needs_mpi = *ranks > 1, .by_mpirun = true};
  }
  if (is_under_lone_shell()) return {};
  const auto tasks = environment_number("SLURM_STEP_NUM_TASKS");
  const bool by_pmix = environment_number("PMIX_RANK") && tasks != 1U;
  if (const auto ranks = environment_number("PMI_SIZE"); ranks && ranks != tasks)
    return {.needs_mpi = *ranks > 1};
  return {.needs_mpi = by_pmix || environment_number("PMI_SIZE") > 1U,
          .slurm_tasks = tasks.value_or(1),
          .slurm_task = environment_number("SLURM_PROCID").value_or(0)};
}

bool is_first_rank() {
  for (const char* variable : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const auto rank = environment_number(variable)) return *rank == 0;
  }
  return true;
}

}  // namespace arcsweep
