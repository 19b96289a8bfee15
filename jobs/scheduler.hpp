#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "jobs/resources.hpp"
#include "jobs/slice.hpp"

namespace arcsweep {

// A task's estimated time, with what each point costs however short its trace.
double task_nanoseconds(const Task& task);

// Decides which rank does what, and when. A rank stays with a trace until that is done, costliest task first,
// and then begins the untouched trace with the costliest task. It joins other ranks on theirs only when none
// is left, or for a task so long that it would end last.
class Scheduler {
 public:
  Scheduler(std::span<const Task> tasks, std::span<const Share> shares);

  // Hands out slices until no rank has room for its next.
  void deal(const std::function<void(std::size_t rank, Slice slice)>& send);
  void take_back(std::size_t rank, const Load& ended);
  // Forgets the tasks on a trace that are not dealt yet.
  void drop(std::size_t trace);

  [[nodiscard]] std::uint64_t slices_out() const { return slices_out_; }
  [[nodiscard]] std::uint64_t slices_out(std::size_t rank) const { return ranks_[rank].load.slices; }
  [[nodiscard]] double total_nanoseconds() const { return total_nanoseconds_; }

 private:
  struct Costed {
    double nanoseconds;
    std::size_t task;
  };
  // What is left on one trace.
  struct Queue {
    std::vector<Costed> tasks;  // The costliest last.
    double nanoseconds = 0;
    std::size_t ranks = 0;  // That have taken from it.
  };
  struct Rank {
    Share share;
    Load load;
    std::vector<std::size_t> traces;  // That it has begun and are not done, the latest last.
  };
  // Traces by the time of their costliest task, negated so that the costliest comes first.
  using Heads = std::set<std::pair<double, std::size_t>>;

  std::optional<Slice> cut(Rank& rank, std::uint64_t slices_per_thread);
  [[nodiscard]] std::optional<std::size_t> choose_trace(const Rank& rank, bool may_join) const;
  void take(std::size_t trace, Rank& rank, Slice& slice);
  void pop(std::size_t trace);
  [[nodiscard]] const Costed& head(std::size_t trace) const { return queues_[trace].tasks.back(); }
  [[nodiscard]] bool has_memory(const Rank& rank, std::size_t trace, std::uint64_t slices_per_thread) const;
  [[nodiscard]] bool worth_sending_ahead(double nanoseconds) const;

  std::span<const Task> tasks_;
  std::vector<Rank> ranks_;
  std::vector<Queue> queues_;
  Heads untouched_;
  Heads begun_;
  double threads_ = 0;
  double total_nanoseconds_ = 0;
  double uncut_nanoseconds_ = 0;
  std::uint64_t slices_out_ = 0;
};

}  // namespace arcsweep
