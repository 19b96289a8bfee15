#pragma once

#include <cstdint>
#include <vector>

#include "io/trace_records.hpp"

namespace arcsweep {

// Consecutive pages of one address space.
struct AddressExtent {
  std::uint64_t address = 0;
  std::uint32_t space = 0;
  std::uint32_t length = 0;

  // Orders extents by space, then by address.
  [[nodiscard]] __uint128_t start() const { return __uint128_t{space} << 64 | address; }
  bool operator==(const AddressExtent&) const = default;
};

// The union of the extents added. Sorting and merging them in batches needs 16 bytes an extent and a quarter
// more, where a hash table would need several times that while it grows.
class ExtentUnion {
 public:
  explicit ExtentUnion(std::uint64_t additions);

  // Both throw an InputError without a location once the footprint is too large.
  void add(const AddressExtent& extent);
  std::vector<AddressExtent> finish() &&;  // In order; none touches the next.

 private:
  void merge_pending();

  std::vector<AddressExtent> merged_;
  std::vector<AddressExtent> pending_;
  // Popular pages would otherwise be sorted again and again.
  std::vector<AddressExtent> recent_;
};

// Numbers pages from 0 in address order, so that a request's pages have consecutive numbers.
class PageMap {
 public:
  explicit PageMap(std::vector<AddressExtent> extents);

  [[nodiscard]] std::uint64_t footprint() const { return first_pages_.back(); }
  // The address must lie in one of the extents.
  [[nodiscard]] Page page_of(std::uint32_t space, std::uint64_t address) const;

  [[nodiscard]] std::size_t extent_count() const { return extents_.size(); }
  [[nodiscard]] KeyExtent key_extent(std::size_t index) const;

 private:
  [[nodiscard]] std::size_t bucket_of(__uint128_t start) const {
    return static_cast<std::size_t>((start - extents_.front().start()) >> bucket_shift_);
  }

  std::vector<AddressExtent> extents_;
  std::vector<Page> first_pages_;  // Of each extent, and of the end.
  // The addresses in use, cut into equal buckets, and the first extent from each on: the search starts there.
  int bucket_shift_ = 0;
  std::vector<std::uint32_t> buckets_;
};

}  // namespace arcsweep
