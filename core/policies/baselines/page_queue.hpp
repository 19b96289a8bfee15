#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/replay/cache.hpp"

namespace arcsweep {

// A FIFO queue of resident pages, in a ring. Cheaper than PageLists where no page leaves from the middle.
class PageQueue {
 public:
  // At worst: the ring is rounded up to a power of two, and the cache may hold the whole footprint.
  static constexpr int bytes_per_page = 2 * sizeof(Page);

  explicit PageQueue(const Setup& setup)
      : ring_(std::bit_ceil(std::min(setup.size, setup.trace.shape.footprint))), mask_(ring_.size() - 1) {}

  [[nodiscard]] std::uint64_t size() const { return pushed_ - popped_; }
  [[nodiscard]] bool empty() const { return pushed_ == popped_; }
  [[nodiscard]] Page oldest() const { return ring_[popped_ & mask_]; }

  void push(Page page) { ring_[pushed_++ & mask_] = page; }
  Page pop() { return ring_[popped_++ & mask_]; }

 private:
  std::vector<Page> ring_;
  std::uint64_t mask_;
  std::uint64_t pushed_ = 0;
  std::uint64_t popped_ = 0;
};

}  // namespace arcsweep
