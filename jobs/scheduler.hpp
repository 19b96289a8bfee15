#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "jobs/resources.hpp"
#include "jobs/slice.hpp"

namespace arcsweep {

// A task's estimated time, with what each point costs however short its trace.
double task_nanoseconds(const Task& task);

// Decides which rank replays what, and when: costliest first, to whichever rank has a thread and the memory.
class Scheduler {
 public:
  Scheduler(std::span<const Task> tasks, std::span<const Share> shares);

  // Hands out slices until no rank has room for the next.
  void deal(const std::function<void(std::size_t rank, Slice slice)>& send);
  void take_back(std::size_t rank, const Load& ended);

  [[nodiscard]] std::uint64_t slices_out() const { return slices_out_; }
  [[nodiscard]] std::uint64_t slices_out(std::size_t rank) const { return loads_[rank].slices; }
  [[nodiscard]] double total_nanoseconds() const { return total_nanoseconds_; }

 private:
  struct Costed {
    double nanoseconds;
    std::size_t task;
  };

  std::optional<Slice> cut();
  [[nodiscard]] bool has_room(std::size_t rank, std::uint64_t slices_per_thread) const;
  [[nodiscard]] bool worth_sending_ahead() const;

  std::span<const Task> tasks_;
  std::span<const Share> shares_;
  std::vector<Load> loads_;
  std::vector<Costed> uncut_;  // The costliest last.
  std::optional<Slice> next_;
  double threads_ = 0;
  double total_nanoseconds_ = 0;
  double uncut_nanoseconds_ = 0;
  std::uint64_t slices_out_ = 0;
};

}  // namespace arcsweep
