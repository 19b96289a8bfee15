#include "jobs/pool.hpp"

#include <utility>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include "jobs/scheduler.hpp"

namespace arcsweep {

// TBB counts the calling thread as one of its own, but that one must stay free to report and to hear signals.
class Pool::Arena {
 public:
  explicit Arena(std::size_t threads)
      : limit_(tbb::global_control::max_allowed_parallelism, threads + 1),
        arena_(static_cast<int>(threads), 0) {}

  void start(std::function<void()> work) { arena_.enqueue(std::move(work)); }

 private:
  tbb::global_control limit_;
  tbb::task_arena arena_;
};

// One task under way. The threads that work on it own it together, and it keeps its slice from ending.
class Pool::Host final : public BatchHost, public std::enable_shared_from_this<Host> {
 public:
  Host(Pool& pool, const Task& task, std::shared_ptr<void> slice_alive)
      : pool_(pool), task_(task), slice_alive_(std::move(slice_alive)), finished_(task.batch.points.size()) {}
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;

  ~Host() override {
    if (pool_.abandoned_) return;
    fail_rest("the replay ended without a result");
    pool_.nanoseconds_ += task_nanoseconds(task_) - nanoseconds_per_access_ * static_cast<double>(accesses_);
  }

  void replay(const Assignment& assignment) {
    guarded([&] {
      const Trace& trace = assignment.trace(task_.trace);
      points_.reserve(task_.batch.points.size());
      for (const std::uint32_t point : task_.batch.points) points_.push_back(assignment.point(point));
      nanoseconds_per_access_ =
          task_nanoseconds(task_) / static_cast<double>(trace.shape.accesses * points_.size());
      replay_batch(trace, task_.batch.method, points_, *this);
    });
  }

  void finish(std::size_t index, Result result) override {
    const std::lock_guard lock(pool_.mutex_);
    if (finished_[index]) return;
    pool_.report_.points.push_back({task_.batch.points[index], std::move(result)});
    finished_[index] = true;
    ++finished_count_;
  }

  bool advance(std::uint64_t accesses) override {
    accesses_ += accesses;
    pool_.accesses_ += accesses;
    pool_.nanoseconds_ += nanoseconds_per_access_ * static_cast<double>(accesses);
    return !pool_.abandoned_;
  }

  bool offer(std::uint64_t memory_bytes, const std::function<void()>& work) override {
    return pool_.offer(memory_bytes, [self = shared_from_this(), work] { self->guarded(work); });
  }

 private:
  template <class Function>
  void guarded(const Function& function) {
    try {
      function();
    } catch (const std::exception& error) {
      fail_rest(error.what());
    }
  }

  void fail_rest(const char* reason) {
    for (std::size_t i = 0; i < finished_.size() && finished_count_ < finished_.size(); ++i) {
      finish(i, {.error = reason});
    }
  }

  Pool& pool_;
  const Task& task_;
  std::shared_ptr<void> slice_alive_;
  std::vector<Point> points_;
  std::vector<bool> finished_;
  std::atomic<std::size_t> finished_count_ = 0;
  std::atomic<std::uint64_t> accesses_ = 0;
  double nanoseconds_per_access_ = 0;
};

Pool::Pool(const Share& share) : share_(share), arena_(std::make_unique<Arena>(share.threads)) {}

Pool::~Pool() {
  abandon();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return busy_threads_ == 0; });
}

void Pool::submit(Assignment assignment) {
  const std::uint64_t memory_bytes = assignment.slice.demand.memory_bytes;
  const auto owned = std::make_shared<const Assignment>(std::move(assignment));
  const auto work = [this, owned, memory_bytes] {
    // The slice ends when the last thread that works on any of its tasks lets go of this.
    replay(*owned, {nullptr, [this, owned, memory_bytes](void*) { end_slice(memory_bytes); }});
  };
  const std::lock_guard lock(mutex_);
  waiting_.push_back({memory_bytes, work});
  start_waiting();
}

bool Pool::offer(std::uint64_t memory_bytes, std::function<void()> work) {
  const std::lock_guard lock(mutex_);
  if (abandoned_ || !waiting_.empty() || !has_room(memory_bytes)) return false;
  waiting_.push_back({memory_bytes, std::move(work)});
  start_waiting();
  return true;
}

bool Pool::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, longest, [this] { return report_.ended.slices > 0; });
}

Report Pool::take_report() {
  const std::lock_guard lock(mutex_);
  report_.accesses = accesses_.exchange(0);
  report_.nanoseconds = nanoseconds_.exchange(0);
  return std::exchange(report_, {});
}

void Pool::replay(const Assignment& assignment, const std::shared_ptr<void>& slice_alive) {
  for (const Task& task : assignment.slice.tasks) {
    if (abandoned_) return;
    std::make_shared<Host>(*this, task, slice_alive)->replay(assignment);
  }
}

void Pool::end_slice(std::uint64_t memory_bytes) {
  const std::lock_guard lock(mutex_);
  ++report_.ended.slices;
  report_.ended.memory_bytes += memory_bytes;
  changed_.notify_all();
}

// Goes on with waiting jobs itself: its caches are warm, and no other thread need be woken.
void Pool::work_off(Job job) {
  while (job.work) {
    std::exchange(job.work, nullptr)();
    const std::lock_guard lock(mutex_);
    --busy_threads_;
    used_bytes_ -= job.memory_bytes;
    job = admit_next();
    start_waiting();
    if (busy_threads_ == 0) changed_.notify_all();
  }
}

bool Pool::has_room(std::uint64_t memory_bytes) const {
  // A slice that exceeds the memory runs alone.
  return busy_threads_ == 0 ||
         (busy_threads_ < share_.threads && used_bytes_ + memory_bytes <= share_.memory_bytes);
}

// A job without work if none can start.
Pool::Job Pool::admit_next() {
  if (waiting_.empty() || !has_room(waiting_.front().memory_bytes)) return {};
  Job job = std::move(waiting_.front());
  waiting_.pop_front();
  ++busy_threads_;
  used_bytes_ += job.memory_bytes;
  return job;
}

void Pool::start_waiting() {
  for (Job job = admit_next(); job.work; job = admit_next()) {
    // Moved out when it runs, so that nothing of the job outlives the thread's turn in TBB's hands.
    arena_->start(
        [this, first = std::make_shared<Job>(std::move(job))] { work_off(std::exchange(*first, {})); });
  }
}

}  // namespace arcsweep
