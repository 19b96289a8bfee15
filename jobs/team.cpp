#include "jobs/team.hpp"

#include <algorithm>
#include <cstdlib>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "jobs/coordinator.hpp"
#include "jobs/launcher.hpp"
#include "jobs/worker.hpp"

namespace arcsweep {

struct Team::State {
  std::optional<StopSignals>
      signals;  // First, so that it outlives MPI: a late signal must not fail a good run.
  std::optional<Network> network;
  bool leads = true;
  Shares shares;  // On rank 0.
  Share own;
};

Team::Team(const TeamOptions& options) : state_(std::make_unique<State>()) {
  const Launch launch = detect_launch();
  std::optional<Network>& network = state_->network;
  if (launch.needs_mpi) network.emplace();
  if (network && network->ranks() == 1) network.reset();

  if (network) {
    state_->leads = network->rank() == 0;
    state_->shares = share_nodes(network->gather(find_place()), options);
    state_->own = network->scatter(state_->shares.ranks);
  } else if (launch.slurm_tasks <= 1) {
    state_->shares = share_nodes(std::array{find_place()}, options);
  } else if (launch.slurm_task == 0) {
    throw InputError(
        fmt::format("srun started {} copies of sweep that cannot reach each other", launch.slurm_tasks),
        "Use `srun --mpi=pmix`, or mpirun.");
  } else {
    state_->leads = false;
  }
}

Team::~Team() {
  if (!state_->network) return;
  try {
    leads() ? dismiss_ranks(*state_->network) : state_->network->send(0, Subject::farewell);
  } catch (const std::exception&) {
    // The other ranks would wait for ever; a launcher ends them when one dies.
    std::abort();
  }
}

bool Team::leads() const { return state_->leads; }

// Always 0: launchers pass on rank 0's status, and would kill it before its message if another rank failed
// first.
int Team::serve() {
  if (state_->network) serve_slices(*state_->network, state_->own, state_->signals.emplace());
  return 0;
}

std::size_t Team::workers() const {
  std::size_t threads = 0;
  for (const Share& share : state_->shares.ranks) threads += share.threads;
  return threads;
}

std::size_t Team::threads() const {
  return std::ranges::max(state_->shares.ranks, {}, &Share::threads).threads;
}

std::uint64_t Team::memory_bytes() const {
  return std::ranges::min(state_->shares.ranks, {}, &Share::memory_bytes).memory_bytes;
}

std::string Team::describe() const {
  const std::vector<Share>& ranks = state_->shares.ranks;
  const auto [least, most] = std::ranges::minmax(ranks, {}, &Share::threads);
  return fmt::format(
      "{} rank{} x {}{} thread{}{}", ranks.size(), ranks.size() == 1 ? "" : "s",
      least.threads == most.threads ? "" : fmt::format("{} to ", least.threads), most.threads,
      most.threads == 1 ? "" : "s",
      state_->shares.binding_idles_cores ? " (cores are idle: give mpirun --bind-to none)" : "");
}

int Team::run(const Work& work, const WorkObserver& observer) {
  const int signal = coordinate(work, observer, state_->shares.ranks,
                                state_->network ? &*state_->network : nullptr, state_->signals.emplace());
  // After one signal, the next must not cut the saving short.
  if (signal == 0) state_->signals.reset();
  return signal;
}

}  // namespace arcsweep
