#include "core/policies/zfs/block_lists.hpp"

namespace arcsweep::zfs {
namespace {

// Leaving as many slots free as there are blocks pays for closing the holes.
std::size_t slots_for(std::size_t blocks) { return 2 * blocks + 16; }

}  // namespace

std::uint64_t BlockLists::memory_bytes(std::uint64_t footprint, std::uint64_t longest) {
  // Four lists and their sums, and one of them twice while it is rebuilt.
  constexpr std::uint64_t bytes_per_slot = 5 * sizeof(Block) + 6 * sizeof(std::uint64_t);
  return footprint * sizeof(Place) + slots_for(longest) * bytes_per_slot;
}

void BlockLists::close_holes(List list) {
  Row& row = rows_[list];
  std::size_t end = 0;
  for (std::size_t slot = row.tail; slot < row.end; ++slot) {
    if (row.slots[slot].page == no_page) continue;
    places_[row.slots[slot].page] = {end, list};
    row.slots[end++] = row.slots[slot];
  }
  row.slots.reserve(slots_for(end));  // Growing by resize alone may take twice as much.
  row.slots.resize(slots_for(end));
  row.end = end;
  row.tail = row.unlocked_end = row.unlocked_bytes = 0;
  if (!fed_ || list > mfu) return;
  row.byte_sums = SumTree(row.slots.size());
  row.wanted_sums = SumTree(row.slots.size());
  for (std::size_t slot = 0; slot < end; ++slot) {
    row.byte_sums.add(slot, row.slots[slot].bytes);
    if (row.slots[slot].wanted) row.wanted_sums.add(slot, 1);
  }
}

void BlockLists::set_wanted(Page page, bool wanted) {
  Row& row = rows_[list_of(page)];
  const std::size_t slot = places_[page].slot;
  row.wanted_sums.add(slot, std::uint64_t{wanted} - std::uint64_t{row.slots[slot].wanted});
  row.slots[slot].wanted = wanted;
}

bool BlockLists::choose_wanted(List list, bool from_head, std::uint64_t depth_bytes,
                               std::uint64_t& budget_bytes, std::vector<Page>& chosen) const {
  const Row& row = rows_[list];
  if (row.bytes == 0) return true;
  std::size_t first = 0;
  std::size_t end = row.end;
  if (depth_bytes < row.bytes && from_head) first = row.byte_sums.find(row.bytes - depth_bytes - 1) + 1;
  if (depth_bytes < row.bytes && !from_head) end = row.byte_sums.find(depth_bytes);
  const std::uint64_t wanted = row.wanted_sums.total();
  for (std::uint64_t rank = 0; rank < wanted; ++rank) {
    const std::size_t slot = row.wanted_sums.find(from_head ? wanted - 1 - rank : rank);
    if (slot < first || slot >= end) break;
    if (row.slots[slot].bytes > budget_bytes) return false;
    budget_bytes -= row.slots[slot].bytes;
    chosen.push_back(row.slots[slot].page);
  }
  return true;
}

}  // namespace arcsweep::zfs
