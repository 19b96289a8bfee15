#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace arcsweep {

// Hands items to the next stage in batches and in order: on a thread of its own if it may have one. What that
// stage throws comes out of `push` or `finish`.
template <class Item>
class Relay {
 public:
  using Batch = std::vector<Item>;

  Relay(bool own_thread, std::function<void(Batch&)> consume)
      : own_thread_(own_thread), consume_(std::move(consume)) {
    open_batch();
  }
  Relay(const Relay&) = delete;
  Relay& operator=(const Relay&) = delete;
  ~Relay() { stop(); }

  void push(const Item& item) {
    next() = item;
    push_next(1);
  }

  // To fill an item in place: copying one that was just put together stalls the processor.
  Item& next() { return *next_; }
  // How many items from next() on may be filled, and then pushed at once.
  [[nodiscard]] std::size_t room() const { return static_cast<std::size_t>(end_ - next_); }
  void push_next(std::size_t count) {
    if ((next_ += count) == end_) pass_on();
  }

  // Returns when all has been consumed. Nothing may follow.
  void finish() {
    stop();
    if (failure_) std::rethrow_exception(failure_);
    batch_.resize(next_ - batch_.data());
    consume_(batch_);
  }

 private:
  static constexpr std::size_t most_waiting = 16;

  void open_batch() {
    // On one thread, few enough to be in the nearest cache still.
    const std::size_t batch_items = own_thread_ ? 4096 : 384;
    batch_.resize(batch_items);
    next_ = batch_.data();
    end_ = next_ + batch_items;
  }

  [[gnu::noinline]] void pass_on() {
    own_thread_ ? enqueue() : consume_(batch_);
    open_batch();
  }

  void enqueue() {
    if (!thread_.joinable()) thread_ = std::thread([this] { serve(); });
    std::unique_lock lock(mutex_);
    // Each side sleeps until the other is half a queue on: waking costs as much as a batch.
    if (waiting_.size() == most_waiting)
      changed_.wait(lock, [&] { return waiting_.size() <= most_waiting / 2 || failure_; });
    if (failure_) std::rethrow_exception(failure_);
    waiting_.push_back(std::exchange(batch_, {}));
    if (!spare_.empty()) {
      batch_ = std::move(spare_.back());
      spare_.pop_back();
    }
    if (waiting_.size() == most_waiting / 2) changed_.notify_all();
  }

  void serve() {
    std::unique_lock lock(mutex_);
    while (!failure_) {
      if (waiting_.empty())
        changed_.wait(lock, [&] { return waiting_.size() >= most_waiting / 2 || ending_; });
      if (waiting_.empty()) return;
      Batch batch = std::move(waiting_.front());
      waiting_.pop_front();
      if (waiting_.size() == most_waiting / 2) changed_.notify_all();
      lock.unlock();
      const std::exception_ptr failure = try_consume(batch);
      lock.lock();
      failure_ = failure;
      spare_.push_back(std::move(batch));
    }
    changed_.notify_all();
  }

  std::exception_ptr try_consume(Batch& batch) {
    try {
      consume_(batch);
    } catch (...) {
      return std::current_exception();
    }
    return nullptr;
  }

  void stop() {
    if (!thread_.joinable()) return;
    {
      const std::lock_guard lock(mutex_);
      ending_ = true;
    }
    changed_.notify_all();
    thread_.join();
  }

  bool own_thread_;
  std::function<void(Batch&)> consume_;
  Batch batch_;
  Item* next_ = nullptr;
  Item* end_ = nullptr;
  std::thread thread_;

  alignas(64) std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Batch> waiting_;
  std::vector<Batch> spare_;
  bool ending_ = false;
  std::exception_ptr failure_;
};

}  // namespace arcsweep
