#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "jobs/crash_trap.hpp"
#include "jobs/resources.hpp"
#include "jobs/slice.hpp"
#include "jobs/trace_shelf.hpp"

namespace arcsweep {

// One rank's threads. Slices start in the order given, as soon as a thread and their memory are free.
class Pool {
 public:
  // Abandons all slices and waits for the threads. If one has crashed or does not end, it leaves the pool to
  // them, and the process must end soon.
  struct Close {
    void operator()(Pool* pool) const;
  };
  using Owner = std::unique_ptr<Pool, Close>;

  static Owner start(const Share& share) { return Owner(new Pool(share)); }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  void submit(Assignment assignment);
  // Every slice ends within moments, now and from now on. Their unfinished points are not reported.
  void abandon() { abandoned_ = true; }

  // Returns early, and true, if a slice has ended since the last report.
  bool wait(std::chrono::microseconds longest);
  // Holds no result that was finished after a crash, or after a change to any mapped trace.
  Report take_report();

  // As BatchHost::offer.
  bool offer(std::uint64_t memory_bytes, std::function<void()> work);

 private:
  class Arena;
  class Host;
  struct Job {
    std::uint64_t memory_bytes = 0;
    std::function<void()> work;
  };

  explicit Pool(const Share& share);
  ~Pool();

  void work_through(const Assignment& assignment, const std::shared_ptr<void>& slice_alive);
  void import(const Task& task, const ImportOrder& order);
  void pass_on(TraceNews news);
  void fail(const std::string& failure);
  void end_slice(std::uint64_t memory_bytes);
  void work_off(Job job);
  // These three need the mutex held.
  [[nodiscard]] bool has_room(std::uint64_t memory_bytes) const;
  Job admit_next();
  void start_waiting();

  Share share_;
  std::unique_ptr<Arena> arena_;
  TraceShelf shelf_;
  CrashTrap trap_;
  std::chrono::steady_clock::time_point next_inspection_;
  std::atomic<bool> abandoned_ = false;
  std::atomic<std::uint64_t> accesses_ = 0;
  std::atomic<double> nanoseconds_ = 0;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> waiting_;
  std::size_t busy_threads_ = 0;
  std::uint64_t used_bytes_ = 0;
  Report report_;
};

}  // namespace arcsweep
