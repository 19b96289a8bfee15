#pragma once

#include <cstddef>
#include <vector>

namespace arcsweep {

// What a block of this size really takes.
std::size_t large_block_bytes(std::size_t bytes);

// From half a huge page on, a block is made of whole ones where the system allows. Faulting in small pages is
// a fifth of a short replay. Every block is aligned for the widest vectors.
void* allocate_large_block(std::size_t bytes);
void free_large_block(void* block, std::size_t bytes);

template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class U>
  explicit LargeAllocator(const LargeAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large_block(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { free_large_block(block, count * sizeof(T)); }

  bool operator==(const LargeAllocator&) const = default;
};

// For state that grows with a trace.
template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace arcsweep
