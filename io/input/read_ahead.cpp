#include "io/input/read_ahead.hpp"

#include <array>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>

namespace arcsweep {
namespace {

class ReadAhead {
 public:
  explicit ReadAhead(Stream& source) : source_(source), thread_([this] { fill_blocks(); }) {}
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead() {
    announce([&] { abandoned_ = true; });
    thread_.join();
  }

  std::size_t read(char* buffer, std::size_t room) {
    {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return emptied_ < filled_ || ended_; });
      if (emptied_ == filled_ && failure_) std::rethrow_exception(failure_);
      if (emptied_ == filled_) return 0;
    }
    const std::string& block = blocks_[emptied_ % blocks_.size()];
    const std::size_t bytes = block.copy(buffer, room, given_);
    given_ += bytes;
    if (given_ == block.size()) {
      given_ = 0;
      announce([&] { ++emptied_; });
    }
    return bytes;
  }

 private:
  static constexpr std::size_t block_bytes = std::size_t{1} << 19;

  template <class Change>
  void announce(Change change) {
    {
      const std::scoped_lock lock(mutex_);
      change();
    }
    changed_.notify_all();
  }

  bool wait_for_room() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return filled_ - emptied_ < blocks_.size() || abandoned_; });
    return !abandoned_;
  }

  void fill_blocks() {
    for (bool more = true; more && wait_for_room();) {
      std::string& block = blocks_[filled_ % blocks_.size()];
      block.clear();
      std::exception_ptr failure;
      try {
        while (more && block.size() < block_bytes) {
          const std::string_view bytes = source_.peek();
          block += bytes;
          source_.consume(bytes.size());
          more = !bytes.empty();
        }
      } catch (...) {
        failure = std::current_exception();
        more = false;
      }
      announce([&] {
        filled_ += block.empty() ? 0 : 1;
        ended_ = !more;
        failure_ = failure;
      });
    }
  }

  Stream& source_;
  std::array<std::string, 4> blocks_;  // A ring: the reader owns those from emptied_ up to filled_.
  std::size_t given_ = 0;              // Of the reader's first block.

  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t filled_ = 0;
  std::size_t emptied_ = 0;
  bool ended_ = false;
  bool abandoned_ = false;
  std::exception_ptr failure_;

  std::thread thread_;  // Last, since it starts at once.
};

}  // namespace

Stream read_ahead(Stream& source) {
  return {source.name(), [ahead = std::make_shared<ReadAhead>(source)](char* buffer, std::size_t room) {
            return ahead->read(buffer, room);
          }};
}

}  // namespace arcsweep
