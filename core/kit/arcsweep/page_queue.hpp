#pragma once

#include <cstdint>

#include <arcsweep/declaration.hpp>
#include <arcsweep/setup.hpp>
#include <arcsweep/sliding_queue.hpp>

namespace arcsweep {

// A FIFO queue of pages. Much faster than PageLists where no page leaves from the middle.
class PageQueue {
 public:
  // At worst.
  static constexpr int bytes_per_page = detail::SlidingQueue<Page>::bytes_per_item;
  // Likewise, if it never outgrows the cache.
  static std::uint64_t bytes(const Scale& scale) {
    return most_pages_in(scale.size, scale) * bytes_per_page * (scale.in_bytes ? 3 : 1);
  }

  explicit PageQueue(const Setup& setup)
      : books_(&setup.books),
        in_bytes_(setup.in_bytes),
        is_simple_(!in_bytes_ && !setup.books.prefetcher.is_needed()) {}

  // The room that its pages took when they were pushed: objects, or bytes.
  [[nodiscard]] std::uint64_t size() const { return count() + extra_bytes_; }
  [[nodiscard]] std::uint64_t count() const { return pages_.count(); }
  [[nodiscard]] bool empty() const { return pages_.empty(); }
  [[nodiscard]] Page oldest() const { return empty() ? no_page : pages_[0]; }

  void push(Page page) {
    pages_.push(page);
    if (in_bytes_) [[unlikely]] {
      sizes_.push(books_->sizes[page] - 1);
      extra_bytes_ += books_->sizes[page] - 1;
    }
  }

  // Removes and returns the oldest page.
  Page pop() {
    detail::require(!empty(), "it popped an empty queue");
    const Page page = pages_.pop();
    if (is_simple_) return page;
    books_->prefetcher.fetch(pages_[pages_.look_ahead - 1]);
    if (in_bytes_) [[unlikely]]
      extra_bytes_ -= sizes_.pop();
    return page;
  }

 private:
  const detail::Books* books_;
  bool in_bytes_;
  bool is_simple_;
  detail::SlidingQueue<Page> pages_;
  detail::SlidingQueue<std::uint64_t> sizes_;  // Less 1, where c counts bytes.
  std::uint64_t extra_bytes_ = 0;              // Their sum.
};

}  // namespace arcsweep
