#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "jobs/resources.hpp"
#include "jobs/slice.hpp"

namespace arcsweep {

// A slice, and where its traces and points are found. Both functions are called on the thread that replays.
struct Assignment {
  Slice slice;
  std::function<const Trace&(std::size_t)> trace;
  std::function<Point(std::uint32_t)> point;
};

// One rank's replaying threads. Slices start in the order given, as soon as a thread and their memory are
// free.
class Pool {
 public:
  explicit Pool(const Share& share);
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  // Abandons all slices and waits for the threads.
  ~Pool();

  void submit(Assignment assignment);
  // Every slice ends within moments, now and from now on. Their unfinished points are not reported.
  void abandon() { abandoned_ = true; }

  // Returns early, and true, if a slice has ended since the last report.
  bool wait(std::chrono::microseconds longest);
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

  void replay(const Assignment& assignment, const std::shared_ptr<void>& slice_alive);
  void end_slice(std::uint64_t memory_bytes);
  void work_off(Job job);
  // These three need the mutex held.
  [[nodiscard]] bool has_room(std::uint64_t memory_bytes) const;
  Job admit_next();
  void start_waiting();

  Share share_;
  std::unique_ptr<Arena> arena_;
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
