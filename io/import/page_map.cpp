#include "io/import/page_map.hpp"

#include <algorithm>

#include <arcsweep/random.hpp>
#include <boost/sort/pdqsort/pdqsort.hpp>

#include "io/import/run_builder.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t least_batch = std::size_t{1} << 16;

void sort_extents(std::vector<AddressExtent>& extents) {
  boost::sort::pdqsort_branchless(
      extents.begin(), extents.end(),
      [](const AddressExtent& left, const AddressExtent& right) { return left.start() < right.start(); });
}

// Joins sorted extents that overlap or touch.
void coalesce(std::vector<AddressExtent>& extents) {
  std::size_t count = 0;
  std::uint64_t pages = 0;
  for (const AddressExtent& next : extents) {
    AddressExtent* last = count == 0 ? nullptr : &extents[count - 1];
    if (last != nullptr && last->space == next.space && next.address - last->address <= last->length) {
      const std::uint64_t length =
          std::max<std::uint64_t>(last->length, next.address - last->address + next.length);
      pages += length - last->length;
      last->length = static_cast<std::uint32_t>(length);
    } else {
      pages += next.length;
      extents[count++] = next;
    }
    check_footprint(pages);
  }
  extents.resize(count);
}

}  // namespace

void ExtentUnion::add(const AddressExtent& extent) {
  if (!recent_.empty()) {
    AddressExtent& recent = recent_[Random(extent.address + extent.space).below(recent_.size())];
    if (recent == extent) return;
    recent = extent;
  }
  pending_.push_back(extent);
  if (pending_.size() >= std::max(least_batch, merged_.size() / 4)) {
    merge_pending();
    recent_.resize(least_batch);
  }
}

void ExtentUnion::merge_pending() {
  sort_extents(pending_);
  coalesce(pending_);
  // From the back, so that no second array is needed.
  std::size_t old = merged_.size();
  merged_.resize(old + pending_.size());
  for (std::size_t place = merged_.size(); !pending_.empty();) {
    if (old > 0 && merged_[old - 1].start() > pending_.back().start()) {
      merged_[--place] = merged_[--old];
    } else {
      merged_[--place] = pending_.back();
      pending_.pop_back();
    }
  }
  coalesce(merged_);
}

std::vector<AddressExtent> ExtentUnion::finish() && {
  merge_pending();
  pending_.shrink_to_fit();
  return std::move(merged_);
}

PageMap::PageMap(std::vector<AddressExtent> extents, std::span<const std::uint32_t> ranks)
    : extents_(std::move(extents)), spaces_(ranks.size()) {
  if (!std::ranges::is_sorted(ranks)) {
    for (AddressExtent& extent : extents_) extent.space = ranks[extent.space];
    sort_extents(extents_);
  }
  first_pages_.reserve(extents_.size() + 1);
  first_pages_.push_back(0);
  for (const AddressExtent& extent : extents_) first_pages_.push_back(first_pages_.back() + extent.length);
  for (std::size_t first = 0, end = 0; first < extents_.size(); first = end) {
    while (end < extents_.size() && extents_[end].space == extents_[first].space) ++end;
    add_space(first, end);
  }
  buckets_.push_back(static_cast<std::uint32_t>(extents_.size()));
}

void PageMap::add_space(std::size_t first, std::size_t end) {
  Space& space = spaces_[extents_[first].space];
  space = {extents_[first].address, buckets_.size()};
  const std::uint64_t last = extents_[end - 1].address + (extents_[end - 1].length - 1);
  while ((last - space.lowest) >> space.shift > end - first) ++space.shift;
  for (std::size_t index = first; index < end; ++index)
    buckets_.resize(space.bucket_of(extents_[index].address) + 1, static_cast<std::uint32_t>(index));
  buckets_.resize(space.bucket_of(last) + 1, static_cast<std::uint32_t>(end));
}

Page PageMap::page_of(std::uint32_t space, std::uint64_t address) const {
  const std::size_t bucket = spaces_[space].bucket_of(address);
  const auto after =
      std::ranges::upper_bound(extents_.begin() + buckets_[bucket], extents_.begin() + buckets_[bucket + 1],
                               address, {}, &AddressExtent::address);
  const auto index = static_cast<std::size_t>(after - extents_.begin()) - 1;
  return first_pages_[index] + static_cast<Page>(address - extents_[index].address);
}

}  // namespace arcsweep
