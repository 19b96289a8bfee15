#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "jobs/work.hpp"

namespace arcsweep {

struct TeamOptions {
  std::optional<unsigned> threads;            // Of each rank; by default its share of its node's cores.
  std::optional<std::uint64_t> memory_bytes;  // Of each node; by default the cgroup's or SLURM's limit.
};

// The ranks that a launcher started, or this process alone, in which case MPI is never started.
// Rank 0 leads: it alone reads input and prints. The others serve until it dismisses them.
class Team {
 public:
  explicit Team(const TeamOptions& options);
  ~Team();

  [[nodiscard]] bool leads() const;

  // Other ranks: does what rank 0 sends; returns the exit status that this rank should have.
  int serve();

  // Rank 0, from here on.
  [[nodiscard]] std::size_t workers() const;         // Threads of all ranks.
  [[nodiscard]] std::size_t threads() const;         // Of the rank that has most.
  [[nodiscard]] std::uint64_t memory_bytes() const;  // What the points of the poorest rank may use together.
  [[nodiscard]] std::string describe() const;        // "2 ranks x 4 threads", and advice if cores would idle.

  // Runs the tasks. Returns 0, or the signal that stopped the work early; no other work may follow then.
  int run(const Work& work, const WorkObserver& observer);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// False in a process that a launcher started as a rank other than 0; does not start MPI.
bool is_first_rank();

}  // namespace arcsweep
