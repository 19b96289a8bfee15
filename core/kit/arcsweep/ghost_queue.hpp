#pragma once

#include <cstdint>
#include <utility>

#include <arcsweep/page_array.hpp>
#include <arcsweep/page_queue.hpp>

namespace arcsweep {

// Remembers the latest pages to be evicted, as many as fit its capacity. A ghost has the mark 1, so telling
// one costs no look into memory; the policy must give no other mark to pages that are not resident.
class GhostQueue {
 public:
  static constexpr int bytes_per_page = sizeof(std::uint32_t) + 2 * PageQueue::bytes_per_page;

  GhostQueue(const Setup& setup, std::uint64_t capacity)
      : capacity_(capacity), queue_(setup), turns_(setup, Touched::seldom) {}

  // Of a page that is not resident.
  [[nodiscard]] static bool contains(Page page, const Ledger& ledger) { return ledger.mark(page) == ghost; }

  // For a page that has just been evicted. The oldest make room for it, unless it is larger than the
  // capacity.
  void push(Page page, Ledger& ledger) {
    const std::uint64_t size = ledger.size_of(page);
    if (size > capacity_) return;
    while (queue_.size() - gaps_ + size > capacity_) {
      const Page oldest = queue_.pop();
      if (oldest == no_page) {
        --gaps_;
      } else {
        ledger.set_mark(oldest, 0);
      }
    }
    if (gaps_ > queue_.count() / 2 + 32) [[unlikely]]
      close_gaps();
    turns_[page] = static_cast<std::uint32_t>(queue_.pushed_);
    queue_.push(page);
    ledger.set_mark(page, ghost);
  }

  // For a ghost that is about to be inserted. It leaves a gap in the queue.
  void remove(Page page) {
    const std::uint64_t slot = turns_[page] & queue_.mask_;
    detail::require(queue_.ring_[slot] == page, "it removed a page that is no ghost");
    queue_.ring_[slot] = no_page;
    if (queue_.in_bytes_) queue_.extra_bytes_ -= std::exchange(queue_.sizes_[slot], 0);
    ++gaps_;
  }

 private:
  static constexpr Mark ghost = 1;

  [[gnu::noinline]] void close_gaps() {
    const std::uint64_t end = std::exchange(queue_.pushed_, queue_.popped_);
    for (std::uint64_t turn = queue_.popped_; turn < end; ++turn) {
      const Page page = queue_.ring_[turn & queue_.mask_];
      if (page == no_page) continue;
      if (queue_.in_bytes_) queue_.sizes_[queue_.pushed_ & queue_.mask_] = queue_.sizes_[turn & queue_.mask_];
      turns_[page] = static_cast<std::uint32_t>(queue_.pushed_);
      queue_.ring_[queue_.pushed_++ & queue_.mask_] = page;
    }
    gaps_ = 0;
  }

  std::uint64_t capacity_;
  PageQueue queue_;
  PageArray<std::uint32_t> turns_;  // How many pages had been pushed before it.
  std::uint64_t gaps_ = 0;
};

}  // namespace arcsweep
