#pragma once

#include <cstdint>
#include <utility>

#include <arcsweep/large_vector.hpp>
#include <arcsweep/setup.hpp>

namespace arcsweep {

// A FIFO queue of pages, in a ring. Much faster than PageLists where no page leaves from the middle.
class PageQueue {
 public:
  // At worst: the ring has just doubled, and the cache holds the whole footprint.
  static constexpr int bytes_per_page = 3 * sizeof(Page);

  explicit PageQueue(const Setup& setup)
      : books_(&setup.books),
        in_bytes_(setup.in_bytes),
        prefetches_(setup.books.prefetcher.is_needed()),
        ring_(mask_ + 1),
        sizes_(setup.in_bytes ? mask_ + 1 : 0) {}

  // The room that its pages took when they were pushed: objects, or bytes.
  [[nodiscard]] std::uint64_t size() const { return count() + extra_bytes_; }
  [[nodiscard]] std::uint64_t count() const { return pushed_ - popped_; }
  [[nodiscard]] bool empty() const { return pushed_ == popped_; }
  [[nodiscard]] Page oldest() const { return empty() ? no_page : ring_[popped_ & mask_]; }

  void push(Page page) {
    if (count() > mask_) [[unlikely]]
      grow();
    const std::uint64_t slot = pushed_++ & mask_;
    ring_[slot] = page;
    if (in_bytes_) [[unlikely]]
      extra_bytes_ += sizes_[slot] = books_->sizes[page] - 1;
  }

  // Removes and returns the oldest page.
  Page pop() {
    detail::require(!empty(), "it popped an empty queue");
    const std::uint64_t slot = popped_++ & mask_;
    const Page page = ring_[slot];
    if (in_bytes_) [[unlikely]]
      extra_bytes_ -= sizes_[slot];
    if (prefetches_) [[unlikely]]
      books_->prefetcher.fetch(ring_[(slot + look_ahead) & mask_]);
    return page;
  }

 private:
  friend class GhostQueue;

  static constexpr std::uint64_t look_ahead = 12;

  // A ring that is repeated has each entry at its place under the wider mask.
  template <class T>
  static void repeat(LargeVector<T>& ring) {
    LargeVector<T> twice(2 * ring.size());
    for (std::size_t i = 0; i < ring.size(); ++i) twice[i] = twice[ring.size() + i] = ring[i];
    ring = std::move(twice);
  }

  [[gnu::noinline]] void grow() {
    repeat(ring_);
    repeat(sizes_);
    mask_ = 2 * mask_ + 1;
  }

  const detail::Books* books_;
  bool in_bytes_;
  bool prefetches_;
  std::uint64_t mask_ = 63;
  LargeVector<Page> ring_;
  LargeVector<std::uint64_t> sizes_;  // Less 1, where c counts bytes.
  std::uint64_t extra_bytes_ = 0;     // Their sum.
  std::uint64_t pushed_ = 0;
  std::uint64_t popped_ = 0;
};

}  // namespace arcsweep
