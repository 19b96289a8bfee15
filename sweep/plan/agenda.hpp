#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "io/store/store.hpp"
#include "jobs/work.hpp"
#include "sweep/plan/shard.hpp"

namespace arcsweep {

struct AgendaOptions {
  BatchLimits limits;
  Shard shard;
  const Store* other_store = nullptr;  // Results that it has are copied, not replayed.
  std::uint32_t first_point = 0;       // Those before it have had their turn.
};

// What one run has to do about each of its points, which are given by their numbers in the plan.
struct Agenda {
  struct Copy {
    std::uint32_t point;
    RowIndex row;
    const Store* store;
  };
  struct Misfit {
    std::uint32_t point;
    std::uint64_t memory_bytes;
  };

  std::vector<std::uint32_t> points;  // The grid's, or its shard's.
  std::size_t done = 0;               // Those whose results exist, the copies among them.
  std::vector<Copy> copies;           // Stored under another trace name, or in the other store.
  std::vector<Task> tasks;
  // From a point of a task to the same point under another name for its trace.
  std::multimap<std::uint32_t, std::uint32_t> twins;
  std::vector<Misfit> misfits;  // Each needs more than all the memory.

  [[nodiscard]] std::size_t to_run() const { return points.size() - done; }
};

Agenda make_agenda(const Plan& plan, const Store& store, const AgendaOptions& options);

// If so many threads ran the largest tasks at once.
std::uint64_t peak_memory_bytes(const Agenda& agenda, std::size_t threads);

}  // namespace arcsweep
