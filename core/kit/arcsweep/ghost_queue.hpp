#pragma once

#include <cstdint>

#include <arcsweep/gapped_queues.hpp>

namespace arcsweep {

// Remembers the latest pages to be evicted, as many as fit its capacity.
class GhostQueue {
 public:
  // At worst.
  static std::uint64_t bytes(const Scale& scale, std::uint64_t capacity) {
    return detail::GappedQueues<detail::SizedPage>::bytes(scale, capacity);
  }

  GhostQueue(const Setup& setup, std::uint64_t capacity)
      : capacity_(capacity), in_bytes_(setup.in_bytes), ghosts_(setup) {}

  // For a page that has just been evicted. The oldest make room for it, unless it is larger than the
  // capacity.
  void push(Page page, const Ledger& ledger) {
    const std::uint64_t size = ledger.size_of(page);
    if (size > capacity_) return;
    while (ghosts_.size() + size > capacity_) ghosts_.pop();
    ghosts_.push_findable({page, size});
  }

  [[nodiscard]] bool contains(Page page) const { return ghosts_.find(page) != nullptr; }

  // For a ghost that is about to be inserted.
  void remove(Page page) {
    const detail::SizedPage* ghost = ghosts_.find(page);
    detail::require(ghost != nullptr, "it removed a page that is no ghost");
    ghosts_.remove(page, in_bytes_ ? ghost->size : 1);
  }

 private:
  std::uint64_t capacity_;
  bool in_bytes_;
  detail::GappedQueues<detail::SizedPage> ghosts_;
};

}  // namespace arcsweep
