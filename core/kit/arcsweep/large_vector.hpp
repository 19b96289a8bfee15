#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include <sys/mman.h>

namespace arcsweep {
namespace detail {

inline constexpr std::size_t huge_page_bytes = 2 << 20;

constexpr bool wants_huge_pages(std::size_t bytes) { return bytes >= huge_page_bytes / 2; }

constexpr std::align_val_t block_alignment(std::size_t bytes) {
  return std::align_val_t{wants_huge_pages(bytes) ? huge_page_bytes : 64};
}

}  // namespace detail

// What a block of this size really takes.
constexpr std::size_t large_block_bytes(std::size_t bytes) {
  constexpr std::size_t page = detail::huge_page_bytes;
  return detail::wants_huge_pages(bytes) ? ((bytes - 1) / page + 1) * page : bytes;
}

// From half a huge page on, a block is made of whole ones where the system allows. Faulting in small pages is
// a fifth of a short replay. Every block is aligned for the widest vectors.
[[gnu::noinline]] inline void* allocate_large_block(std::size_t bytes) {
  void* block = ::operator new(large_block_bytes(bytes), detail::block_alignment(bytes));
#ifdef MADV_HUGEPAGE
  // Only a hint, so a refusal is no error.
  if (detail::wants_huge_pages(bytes)) ::madvise(block, large_block_bytes(bytes), MADV_HUGEPAGE);
#endif
  return block;
}

inline void free_large_block(void* block, std::size_t bytes) {
  ::operator delete(block, detail::block_alignment(bytes));
}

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
