#include "io/import/page_map.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/random.hpp"
#include "io/import/collector.hpp"
#include "io/trace_layout.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t least_batch = std::size_t{1} << 16;

void check_footprint(std::uint64_t pages) {
  if (pages <= largest_footprint) return;
  throw InputError(fmt::format("the trace has more than {} distinct pages", largest_footprint),
                   "Select a device or a range, or use a larger page size.");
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

ExtentUnion::ExtentUnion(std::uint64_t additions)
    : recent_(std::min<std::uint64_t>(additions + 1, least_batch)) {}

void ExtentUnion::add(const AddressExtent& extent) {
  AddressExtent& recent = recent_[Random(extent.address + extent.space).below(recent_.size())];
  if (recent == extent) return;
  recent = extent;
  pending_.push_back(extent);
  if (pending_.size() >= std::max(least_batch, merged_.size() / 4)) merge_pending();
}

void ExtentUnion::merge_pending() {
  std::ranges::sort(pending_, {}, &AddressExtent::start);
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
  return std::move(merged_);
}

PageMap::PageMap(std::vector<AddressExtent> extents) : extents_(std::move(extents)) {
  first_pages_.reserve(extents_.size() + 1);
  first_pages_.push_back(0);
  for (const AddressExtent& extent : extents_) first_pages_.push_back(first_pages_.back() + extent.length);

  const __uint128_t last = extents_.back().start() + extents_.back().length - 1;
  while ((last - extents_.front().start()) >> bucket_shift_ > extents_.size() / 2) ++bucket_shift_;
  buckets_.resize(bucket_of(last) + 2);
  for (const AddressExtent& extent : extents_) ++buckets_[bucket_of(extent.start()) + 1];
  for (std::size_t bucket = 1; bucket < buckets_.size(); ++bucket) buckets_[bucket] += buckets_[bucket - 1];
}

Page PageMap::page_of(std::uint32_t space, std::uint64_t address) const {
  const __uint128_t start = AddressExtent{address, space}.start();
  const std::size_t bucket = bucket_of(start);
  const auto after =
      std::ranges::upper_bound(extents_.begin() + buckets_[bucket], extents_.begin() + buckets_[bucket + 1],
                               start, {}, &AddressExtent::start);
  const auto index = static_cast<std::size_t>(after - extents_.begin()) - 1;
  return first_pages_[index] + static_cast<Page>(address - extents_[index].address);
}

KeyExtent PageMap::key_extent(std::size_t index) const {
  const AddressExtent& extent = extents_[index];
  // Keys seed priorities and miss times, which should differ between the same offsets of two devices.
  const bool later_device = extent.space != 0 && extent.space < PageRequest::text_space;
  return {extent.address + (later_device ? Random(extent.space).next() : 0), first_pages_[index],
          extent.length};
}

}  // namespace arcsweep
