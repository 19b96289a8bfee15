#include "jobs/scheduler.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

constexpr double point_overhead_ns = 5e3;

// Cheap tasks are joined into slices of a sixteenth of each thread's remaining work. So slices shrink towards
// the end, and all threads finish together even if the estimates are poor.
constexpr double slices_left_per_thread = 16;
constexpr double shortest_slice_ns = 1e6;
constexpr double longest_slice_ns = 1e8;
// A large team gets longer slices: the coordinator sees at most a thousand a second.
constexpr double slice_ns_per_thread = 1e6;
// Bounds the size of a message.
constexpr std::size_t most_slice_points = 1024;

// Beside a longer slice, the wait for the next does not count.
constexpr double longest_slice_ahead_ns = 1e9;

}  // namespace

double task_nanoseconds(const Task& task) {
  return task.batch.demand.nanoseconds + point_overhead_ns * static_cast<double>(task.batch.points.size());
}

Scheduler::Scheduler(std::span<const Task> tasks, std::span<const Share> shares)
    : tasks_(tasks), shares_(shares), loads_(shares.size()) {
  for (const Share& share : shares) threads_ += static_cast<double>(share.threads);
  uncut_.reserve(tasks.size());
  for (std::size_t task = tasks.size(); task-- > 0;) {
    uncut_.push_back({task_nanoseconds(tasks[task]), task});
    total_nanoseconds_ += uncut_.back().nanoseconds;
  }
  std::ranges::stable_sort(uncut_, {}, &Costed::nanoseconds);
  uncut_nanoseconds_ = total_nanoseconds_;
  next_ = cut();
}

void Scheduler::deal(const std::function<void(std::size_t, Slice)>& send) {
  // First a slice for every idle thread; then one in reserve, which it can start without asking.
  for (const std::uint64_t slices_per_thread : {1, 2}) {
    for (bool dealt = true; dealt;) {
      dealt = false;
      for (std::size_t rank = 0; rank < loads_.size(); ++rank) {
        if (!next_ || (slices_per_thread > 1 && !worth_sending_ahead())) return;
        if (!has_room(rank, slices_per_thread)) continue;
        ++slices_out_;
        ++loads_[rank].slices;
        loads_[rank].memory_bytes += next_->demand.memory_bytes;
        send(rank, std::move(*next_));
        next_ = cut();
        dealt = true;
      }
    }
  }
}

void Scheduler::take_back(std::size_t rank, const Load& ended) {
  slices_out_ -= ended.slices;
  loads_[rank].slices -= ended.slices;
  loads_[rank].memory_bytes -= ended.memory_bytes;
}

std::optional<Slice> Scheduler::cut() {
  if (uncut_.empty()) return std::nullopt;
  const double target_ns =
      std::clamp(uncut_nanoseconds_ / (threads_ * slices_left_per_thread), shortest_slice_ns,
                 std::max(longest_slice_ns, threads_ * slice_ns_per_thread));
  Slice slice;
  std::size_t points = 0;
  do {
    const Task& task = slice.tasks.emplace_back(tasks_[uncut_.back().task]);
    slice.demand.nanoseconds += uncut_.back().nanoseconds;
    slice.demand.memory_bytes = std::max(slice.demand.memory_bytes, task.batch.demand.memory_bytes);
    points += task.batch.points.size();
    uncut_.pop_back();
  } while (!uncut_.empty() && points < most_slice_points &&
           slice.demand.nanoseconds + uncut_.back().nanoseconds <= target_ns);
  uncut_nanoseconds_ -= slice.demand.nanoseconds;
  return slice;
}

bool Scheduler::has_room(std::size_t rank, std::uint64_t slices_per_thread) const {
  const Load& load = loads_[rank];
  // A slice that exceeds the memory runs alone.
  if (load.slices == 0) return true;
  return load.slices < shares_[rank].threads * slices_per_thread &&
         (load.memory_bytes + next_->demand.memory_bytes) / slices_per_thread <= shares_[rank].memory_bytes;
}

// A slice in reserve may wait behind a long one while other ranks run dry, so it must be short.
bool Scheduler::worth_sending_ahead() const {
  const double nanoseconds = next_->demand.nanoseconds;
  return nanoseconds <= longest_slice_ahead_ns &&
         nanoseconds * threads_ * slices_left_per_thread / 2 <= uncut_nanoseconds_;
}

}  // namespace arcsweep
