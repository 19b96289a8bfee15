#pragma once

#include <cstddef>
#include <span>
#include <utility>

namespace arcsweep {

// Memory straight from the system, in huge pages if it is large. It is all zeros, and costs nothing until it
// is touched or after it is released: so a table can grow without holding two copies of itself.
class ZeroedMemory {
 public:
  explicit ZeroedMemory(std::size_t bytes);
  ZeroedMemory(ZeroedMemory&& other) noexcept
      : mapping_(std::exchange(other.mapping_, {})), data_(other.data_) {}
  ZeroedMemory& operator=(ZeroedMemory&& other) noexcept {
    std::swap(mapping_, other.mapping_);
    std::swap(data_, other.data_);
    return *this;
  }
  ~ZeroedMemory();

  [[nodiscard]] std::byte* data() const { return data_; }
  // Gives back the whole huge pages in this range.
  void release(std::size_t first, std::size_t end);

 private:
  std::span<std::byte> mapping_;
  std::byte* data_ = nullptr;
};

template <class Item>
class ZeroedArray {
 public:
  explicit ZeroedArray(std::size_t size) : memory_(size * sizeof(Item)), size_(size) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Item* begin() const { return reinterpret_cast<Item*>(memory_.data()); }
  [[nodiscard]] Item* end() const { return begin() + size_; }
  Item& operator[](std::size_t index) const { return begin()[index]; }

  // The items before `end` will not be used again.
  void release_before(std::size_t end) { memory_.release(0, end * sizeof(Item)); }
  void shrink(std::size_t size) {
    memory_.release(size * sizeof(Item), size_ * sizeof(Item));
    size_ = size;
  }

 private:
  ZeroedMemory memory_;
  std::size_t size_;
};

}  // namespace arcsweep
