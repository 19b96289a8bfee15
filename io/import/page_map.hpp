#pragma once

#include <cstdint>
#include <span>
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
  // Each space is first replaced by its rank.
  PageMap(std::vector<AddressExtent> extents, std::span<const std::uint32_t> ranks);

  [[nodiscard]] std::uint64_t footprint() const { return first_pages_.back(); }
  // The address must lie in one of the extents.
  [[nodiscard]] Page page_of(std::uint32_t space, std::uint64_t address) const;

  // Calls `visit(extent, its first page)` in order.
  template <class Visit>
  void for_extents(Visit visit) const {
    for (std::size_t index = 0; index < extents_.size(); ++index) visit(extents_[index], first_pages_[index]);
  }

 private:
  // A space's addresses in use, cut into equal buckets.
  struct Space {
    std::uint64_t lowest = 0;
    std::size_t first_bucket = 0;
    int shift = 0;

    [[nodiscard]] std::size_t bucket_of(std::uint64_t address) const {
      return first_bucket + static_cast<std::size_t>((address - lowest) >> shift);
    }
  };

  void add_space(std::size_t first, std::size_t end);

  std::vector<AddressExtent> extents_;
  std::vector<Page> first_pages_;  // Of each extent, and of the end.
  std::vector<Space> spaces_;
  std::vector<std::uint32_t> buckets_;  // The first extent from each on: the search starts there.
};

}  // namespace arcsweep
