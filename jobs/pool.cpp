#include "jobs/pool.hpp"

#include <algorithm>
#include <utility>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <unistd.h>

#include "jobs/scheduler.hpp"

namespace arcsweep {
namespace {

// Of the mapped traces, while no result is waiting: a replay on a changed trace may never end.
constexpr std::chrono::milliseconds inspection_interval{200};
// For abandoned threads. An import may be waiting on a pipe, and a user's policy may loop for ever.
constexpr std::chrono::seconds closing_patience{5};

bool is_within_reach(const ImportOrder& order) {
  const auto exists = [](const std::filesystem::path& path) { return ::access(path.c_str(), R_OK) == 0; };
  return exists(order.cache_folder) && std::ranges::all_of(order.source.files, exists);
}

}  // namespace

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
    if (!trace_refused_) fail_rest("the replay ended without a result");
    pool_.nanoseconds_ += task_nanoseconds(task_) - nanoseconds_per_access_ * static_cast<double>(accesses_);
  }

  void replay(const Assignment& assignment, const TraceAddress& address) {
    guarded([&] {
      points_.reserve(task_.batch.points.size());
      for (const std::uint32_t point : task_.batch.points) points_.push_back(assignment.point(point));
      const Trace* trace = open(address);
      if (trace == nullptr) return;
      nanoseconds_per_access_ =
          task_nanoseconds(task_) / static_cast<double>(trace->shape.accesses * points_.size());
      replay_batch(*trace, task_.batch.method, points_, *this);
    });
  }

  void finish(std::size_t index, Result result) override {
    const std::lock_guard lock(pool_.mutex_);
    if (finished_[index] || pool_.trap_.threads_caught() > 0) return;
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
  // Null if it cannot be read, which is no fault of the points.
  const Trace* open(const TraceAddress& address) {
    try {
      file_ = pool_.shelf_.open(address);
      return &file_->trace(needs_of(points_));
    } catch (const InputError& error) {
      pool_.shelf_.forget(address);
      pool_.pass_on({task_.trace, Refusal::of(error)});
    } catch (const std::exception& error) {
      pool_.fail(error.what());
    }
    trace_refused_ = true;
    return nullptr;
  }

  template <class Function>
  void guarded(const Function& function) {
    const CrashTrap::Scope scope(pool_.trap_, task_);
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
  std::shared_ptr<const TraceFile> file_;
  bool trace_refused_ = false;
  std::vector<Point> points_;
  std::vector<bool> finished_;
  std::atomic<std::size_t> finished_count_ = 0;
  std::atomic<std::uint64_t> accesses_ = 0;
  double nanoseconds_per_access_ = 0;
};

Pool::Pool(const Share& share) : share_(share), arena_(std::make_unique<Arena>(share.threads)) {}

Pool::~Pool() = default;

void Pool::Close::operator()(Pool* pool) const {
  pool->abandon();
  std::unique_lock lock(pool->mutex_);
  // Those that wait for a crashed thread never end, and nothing of theirs is wanted.
  const auto patience = pool->trap_.threads_caught() > 0 ? closing_patience / 5 : closing_patience;
  pool->changed_.wait_for(lock, patience,
                          [&] { return pool->busy_threads_ <= pool->trap_.threads_caught(); });
  if (pool->busy_threads_ > 0) return;
  lock.unlock();
  delete pool;
}

void Pool::submit(Assignment assignment) {
  const std::uint64_t memory_bytes = assignment.slice.demand.memory_bytes;
  const auto owned = std::make_shared<const Assignment>(std::move(assignment));
  const auto work = [this, owned, memory_bytes] {
    // The slice ends when the last thread that works on any of its tasks lets go of this.
    work_through(*owned, {nullptr, [this, owned, memory_bytes](void*) { end_slice(memory_bytes); }});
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
  std::unique_lock lock(mutex_);
  Report report = std::exchange(report_, {});
  lock.unlock();
  report.accesses = accesses_.exchange(0);
  report.nanoseconds = nanoseconds_.exchange(0);
  if (const auto crash = trap_.first()) {
    report.failure = crash->how;
    report.crashed = {crash->task};
  }
  const auto now = std::chrono::steady_clock::now();
  if (!report.points.empty() || report.ended.slices > 0 || !report.traces.empty() ||
      !report.failure.empty() || now >= next_inspection_) {
    next_inspection_ = now + inspection_interval;
    report.traces_mapped = shelf_.take_count();
    // A change explains any crash or damage. A replay that it misled may have written anywhere, so the
    // results on other traces go too.
    if (std::string change = shelf_.find_change(); !change.empty())
      report = {.ended = report.ended, .failure = std::move(change)};
  }
  if (!report.failure.empty()) abandon();
  return report;
}

void Pool::work_through(const Assignment& assignment, const std::shared_ptr<void>& slice_alive) {
  for (const Task& task : assignment.slice.tasks) {
    if (abandoned_) return;
    const Origin& origin = assignment.traces.at(task.trace);
    if (const auto* address = std::get_if<TraceAddress>(&origin)) {
      std::make_shared<Host>(*this, task, slice_alive)->replay(assignment, *address);
    } else {
      import(task, std::get<ImportOrder>(origin));
    }
  }
}

void Pool::import(const Task& task, const ImportOrder& order) {
  const CrashTrap::Scope scope(trap_, task);
  double share_told = 0;
  const auto advance = [&](double share) {
    nanoseconds_ += task_nanoseconds(task) * (share - std::exchange(share_told, share));
    return !abandoned_;
  };
  const auto threads = static_cast<unsigned>(std::min<std::size_t>(order.threads, share_.threads));
  try {
    TraceNews news{task.trace};
    if (order.insist || is_within_reach(order))
      news.imported = import_into_cache(order.source, order.cache_folder, {threads, order.insist, advance});
    pass_on(std::move(news));
  } catch (const InputError& error) {
    pass_on({task.trace, Refusal::of(error)});
  } catch (const std::exception& error) {
    if (!abandoned_) fail(error.what());
  }
  advance(1);
}

void Pool::pass_on(TraceNews news) {
  const std::lock_guard lock(mutex_);
  report_.traces.push_back(std::move(news));
}

void Pool::fail(const std::string& failure) {
  const std::lock_guard lock(mutex_);
  if (report_.failure.empty()) report_.failure = failure;
  abandon();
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
    if (busy_threads_ <= trap_.threads_caught()) changed_.notify_all();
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
