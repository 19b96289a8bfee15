#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include <arcsweep/large_vector.hpp>

namespace arcsweep::detail {

// A FIFO queue that creeps along an array and is moved back now and then, which costs less than wrapping
// round at every step.
template <class Item>
class SlidingQueue {
 public:
  // So many items past the newest may be read, and are of no meaning.
  static constexpr std::size_t look_ahead = 12;
  // At worst, while it grows.
  static constexpr int bytes_per_item = 4 * sizeof(Item);

  [[nodiscard]] std::size_t count() const { return end_ - first_; }
  [[nodiscard]] bool empty() const { return end_ == first_; }

  // Items are numbered as they are pushed. These are the numbers of the oldest and of the next.
  [[nodiscard]] std::size_t popped() const { return slid_ + first_; }
  [[nodiscard]] std::size_t pushed() const { return slid_ + end_; }

  // From the oldest on.
  [[nodiscard]] Item& operator[](std::size_t depth) { return items_[first_ + depth]; }
  [[nodiscard]] const Item& operator[](std::size_t depth) const { return items_[first_ + depth]; }

  void push(const Item& item) {
    if (end_ == room_) [[unlikely]]
      make_room();
    items_[end_++] = item;
  }

  Item pop() { return items_[first_++]; }
  void keep_oldest(std::size_t count) { end_ = first_ + count; }

 private:
  [[gnu::noinline]] void make_room() {
    const bool grows = 3 * count() >= 2 * room_;
    if (grows) room_ = 2 * count() + 256;
    LargeVector<Item> larger(grows ? room_ + look_ahead : 0);
    std::copy_n(items_.data() + first_, count(), grows ? larger.data() : items_.data());
    if (grows) items_ = std::move(larger);
    slid_ += first_;
    end_ -= std::exchange(first_, 0);
  }

  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::size_t room_ = 0;
  std::size_t slid_ = 0;
  LargeVector<Item> items_;
};

}  // namespace arcsweep::detail
