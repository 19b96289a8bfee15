#include "io/import/zeroed_array.hpp"

#include <algorithm>
#include <cstdint>
#include <new>

#include <sys/mman.h>

namespace arcsweep {
namespace {

constexpr std::size_t zeroed_huge_bytes = std::size_t{2} << 20;

std::size_t up_to_huge_page(std::size_t bytes) {
  return (bytes + zeroed_huge_bytes - 1) / zeroed_huge_bytes * zeroed_huge_bytes;
}

}  // namespace

ZeroedMemory::ZeroedMemory(std::size_t bytes) {
  const bool huge = bytes >= zeroed_huge_bytes / 2;
  const std::size_t mapped =
      huge ? up_to_huge_page(bytes) + zeroed_huge_bytes : std::max<std::size_t>(bytes, 1);
  void* address = ::mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (address == MAP_FAILED) throw std::bad_alloc();
  data_ = static_cast<std::byte*>(address);
  mapping_ = {data_, mapped};
  if (!huge) return;
  const auto start = reinterpret_cast<std::uintptr_t>(address);
  data_ += up_to_huge_page(start) - start;
  ::madvise(data_, up_to_huge_page(bytes), MADV_HUGEPAGE);  // Only a hint, so a refusal is no error.
}

ZeroedMemory::~ZeroedMemory() {
  if (!mapping_.empty()) ::munmap(mapping_.data(), mapping_.size());
}

void ZeroedMemory::release(std::size_t first, std::size_t end) {
  first = up_to_huge_page(first);
  end -= end % zeroed_huge_bytes;
  if (first < end) ::madvise(data_ + first, end - first, MADV_DONTNEED);
}

}  // namespace arcsweep
