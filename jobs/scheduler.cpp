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

Scheduler::Scheduler(std::span<const Task> tasks, std::span<const Share> shares) : tasks_(tasks) {
  for (const Share& share : shares) {
    ranks_.push_back({share});
    threads_ += static_cast<double>(share.threads);
  }
  for (std::size_t task = tasks.size(); task-- > 0;) {
    queues_.resize(std::max(queues_.size(), tasks[task].trace + 1));
    Queue& queue = queues_[tasks[task].trace];
    queue.tasks.push_back({task_nanoseconds(tasks[task]), task});
    queue.nanoseconds += queue.tasks.back().nanoseconds;
  }
  for (std::size_t trace = 0; trace < queues_.size(); ++trace) {
    if (queues_[trace].tasks.empty()) continue;
    std::ranges::stable_sort(queues_[trace].tasks, {}, &Costed::nanoseconds);
    untouched_.emplace(-head(trace).nanoseconds, trace);
    total_nanoseconds_ += queues_[trace].nanoseconds;
  }
  uncut_nanoseconds_ = total_nanoseconds_;
}

void Scheduler::deal(const std::function<void(std::size_t, Slice)>& send) {
  // First a slice for every idle thread; then one in reserve, which it can start without asking.
  for (const std::uint64_t slices_per_thread : {1, 2}) {
    for (bool dealt = true; dealt;) {
      dealt = false;
      for (std::size_t number = 0; number < ranks_.size(); ++number) {
        Rank& rank = ranks_[number];
        if (rank.load.slices >= rank.share.threads * slices_per_thread) continue;
        std::optional<Slice> slice = cut(rank, slices_per_thread);
        if (!slice) continue;
        ++slices_out_;
        ++rank.load.slices;
        rank.load.memory_bytes += slice->demand.memory_bytes;
        send(number, std::move(*slice));
        dealt = true;
      }
    }
  }
}

void Scheduler::take_back(std::size_t rank, const Load& ended) {
  slices_out_ -= ended.slices;
  ranks_[rank].load.slices -= ended.slices;
  ranks_[rank].load.memory_bytes -= ended.memory_bytes;
}

void Scheduler::drop(std::size_t trace) {
  while (!queues_.at(trace).tasks.empty()) pop(trace);
}

std::optional<Slice> Scheduler::cut(Rank& rank, std::uint64_t slices_per_thread) {
  const bool ahead = slices_per_thread > 1;
  const double target_ns =
      std::clamp(uncut_nanoseconds_ / (threads_ * slices_left_per_thread), shortest_slice_ns,
                 std::max(longest_slice_ns, threads_ * slice_ns_per_thread));
  std::optional<std::size_t> trace = choose_trace(rank, !ahead);
  if (!trace || !has_memory(rank, *trace, slices_per_thread) ||
      (ahead && !worth_sending_ahead(std::max(head(*trace).nanoseconds, target_ns))))
    return std::nullopt;
  Slice slice;
  std::size_t points = 0;
  do {
    take(*trace, rank, slice);
    points += slice.tasks.back().batch.points.size();
    trace = choose_trace(rank, false);
  } while (trace && points < most_slice_points && has_memory(rank, *trace, slices_per_thread) &&
           slice.demand.nanoseconds + head(*trace).nanoseconds <= target_ns);
  return slice;
}

std::optional<std::size_t> Scheduler::choose_trace(const Rank& rank, bool may_join) const {
  if (untouched_.empty() && begun_.empty()) return std::nullopt;
  std::optional<std::size_t> usual;
  const auto own = std::find_if(rank.traces.rbegin(), rank.traces.rend(),
                                [&](std::size_t trace) { return !queues_[trace].tasks.empty(); });
  if (own != rank.traces.rend()) {
    usual = *own;
  } else if (!untouched_.empty()) {
    usual = untouched_.begin()->second;
  } else if (may_join) {
    const auto left_for_each = [&](const auto& entry) {
      return queues_[entry.second].nanoseconds / static_cast<double>(queues_[entry.second].ranks + 1);
    };
    usual = std::ranges::max_element(begun_, {}, left_for_each)->second;
  } else {
    return std::nullopt;
  }
  const bool untouched_leads =
      begun_.empty() || (!untouched_.empty() && *untouched_.begin() < *begun_.begin());
  const std::size_t costliest = (untouched_leads ? untouched_ : begun_).begin()->second;
  const double longest_ns = head(costliest).nanoseconds;
  const bool would_end_last =
      2 * longest_ns * threads_ >= uncut_nanoseconds_ && longest_ns > 2 * head(*usual).nanoseconds;
  return would_end_last ? costliest : usual;
}

void Scheduler::take(std::size_t trace, Rank& rank, Slice& slice) {
  const Task& task = slice.tasks.emplace_back(tasks_[head(trace).task]);
  slice.demand.nanoseconds += head(trace).nanoseconds;
  slice.demand.memory_bytes = std::max(slice.demand.memory_bytes, task.batch.demand.memory_bytes);
  pop(trace);
  if (std::erase(rank.traces, trace) == 0) ++queues_[trace].ranks;
  rank.traces.push_back(trace);
  std::erase_if(rank.traces, [&](std::size_t begun) { return queues_[begun].tasks.empty(); });
}

void Scheduler::pop(std::size_t trace) {
  Queue& queue = queues_[trace];
  const double nanoseconds = head(trace).nanoseconds;
  untouched_.erase({-nanoseconds, trace});
  begun_.erase({-nanoseconds, trace});
  queue.tasks.pop_back();
  queue.nanoseconds -= nanoseconds;
  uncut_nanoseconds_ -= nanoseconds;
  if (!queue.tasks.empty()) begun_.emplace(-head(trace).nanoseconds, trace);
}

bool Scheduler::has_memory(const Rank& rank, std::size_t trace, std::uint64_t slices_per_thread) const {
  const std::uint64_t bytes = rank.load.memory_bytes + tasks_[head(trace).task].batch.demand.memory_bytes;
  // A slice that exceeds the memory runs alone.
  return rank.load.slices == 0 || bytes / slices_per_thread <= rank.share.memory_bytes;
}

// A slice in reserve may wait behind a long one while other ranks run dry, so it must be short.
bool Scheduler::worth_sending_ahead(double nanoseconds) const {
  return nanoseconds <= longest_slice_ahead_ns &&
         nanoseconds * threads_ * slices_left_per_thread / 2 <= uncut_nanoseconds_;
}

}  // namespace arcsweep
