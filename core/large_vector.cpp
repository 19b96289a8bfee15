#include "core/large_vector.hpp"

#include <new>

#include <sys/mman.h>

namespace arcsweep {
namespace {

constexpr std::size_t huge_page_bytes = 2 << 20;

bool wants_huge_pages(std::size_t bytes) { return bytes >= huge_page_bytes / 2; }

std::align_val_t block_alignment(std::size_t bytes) {
  return std::align_val_t{wants_huge_pages(bytes) ? huge_page_bytes : 64};
}

}  // namespace

std::size_t large_block_bytes(std::size_t bytes) {
  return wants_huge_pages(bytes) ? ((bytes - 1) / huge_page_bytes + 1) * huge_page_bytes : bytes;
}

void* allocate_large_block(std::size_t bytes) {
  void* block = ::operator new(large_block_bytes(bytes), block_alignment(bytes));
#ifdef MADV_HUGEPAGE
  // Only a hint, so a refusal is no error.
  if (wants_huge_pages(bytes)) ::madvise(block, large_block_bytes(bytes), MADV_HUGEPAGE);
#endif
  return block;
}

void free_large_block(void* block, std::size_t bytes) { ::operator delete(block, block_alignment(bytes)); }

}  // namespace arcsweep
