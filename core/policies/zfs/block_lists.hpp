#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/policies/zfs/sum_tree.hpp"
#include "core/trace.hpp"

namespace arcsweep::zfs {

enum List : std::uint8_t { mru, mfu, mru_ghost, mfu_ghost, no_list };

struct Block {
  Page page = no_page;
  bool wanted = false;  // By the feed: it is resident, small enough and not in L2.
  std::uint64_t bytes = 0;
  std::uint64_t stamp_ns = 0;
  std::uint64_t locked_until_ns = 0;
};
static_assert(sizeof(Block) == 32);

// The ARC's four lists, measured in bytes. Each is an array from tail to head in which a block that leaves
// makes a hole. Places in an array can be compared and summed over, so neither locks nor the feed need to
// walk the same blocks again and again.
class BlockLists {
 public:
  // Only lists that are `fed` can find their wanted blocks.
  BlockLists(std::uint64_t footprint, bool fed) : places_(footprint), fed_(fed) {}

  // An upper bound, if no list ever has more than `longest` blocks.
  static std::uint64_t memory_bytes(std::uint64_t footprint, std::uint64_t longest);

  [[nodiscard]] List list_of(Page page) const { return static_cast<List>(places_[page].list); }
  [[nodiscard]] bool resident(Page page) const { return list_of(page) <= mfu; }
  [[nodiscard]] std::uint64_t bytes(List list) const { return rows_[list].bytes; }
  [[nodiscard]] std::uint64_t resident_bytes() const { return bytes(mru) + bytes(mfu); }
  [[nodiscard]] const Block& block(Page page) const { return rows_[list_of(page)].slots[places_[page].slot]; }

  // At the head. Locks must end in the order in which their blocks are pushed.
  void push(List list, const Block& block) {
    Row& row = rows_[list];
    if (row.end == row.slots.size()) close_holes(list);
    const std::size_t slot = row.end++;
    row.slots[slot] = block;
    places_[block.page] = {slot, list};
    row.bytes += block.bytes;
    row.byte_sums.add(slot, block.bytes);
    if (block.wanted) row.wanted_sums.add(slot, 1);
  }

  Block remove(Page page) { return take(rows_[list_of(page)], places_[page].slot); }

  // The tail of a list that is not empty.
  Block pop(List list) {
    Row& row = rows_[list];
    while (row.slots[row.tail].page == no_page) ++row.tail;
    return take(row, row.tail++);
  }

  // These blocks are the ones nearest to the tail. Time must not step back between calls.
  std::uint64_t unlocked_bytes(List list, std::uint64_t now_ns) {
    Row& row = rows_[list];
    if (row.end == 0 || row.slots[row.end - 1].locked_until_ns <= now_ns) return row.bytes;
    while (row.slots[row.unlocked_end].locked_until_ns <= now_ns)
      row.unlocked_bytes += row.slots[row.unlocked_end++].bytes;
    return row.unlocked_bytes;
  }

  void set_wanted(Page page, bool wanted);

  // Appends the wanted blocks that lie wholly within `depth_bytes` of the head or the tail, nearest first,
  // and takes their bytes off the budget. False if it met one that the budget does not cover.
  bool choose_wanted(List list, bool from_head, std::uint64_t depth_bytes, std::uint64_t& budget_bytes,
                     std::vector<Page>& chosen) const;

 private:
  struct Place {
    std::uint64_t slot : 56 = 0;
    std::uint64_t list : 8 = no_list;
  };

  struct Row {
    std::vector<Block> slots;  // A hole has no page and no bytes, but keeps its lock's time.
    std::size_t tail = 0;      // There are only holes before it.
    std::size_t end = 0;
    std::uint64_t bytes = 0;
    std::size_t unlocked_end = 0;
    std::uint64_t unlocked_bytes = 0;  // Of the slots before unlocked_end.
    SumTree byte_sums;
    SumTree wanted_sums;
  };

  Block take(Row& row, std::size_t slot) {
    const Block block = row.slots[slot];
    row.slots[slot] = {.locked_until_ns = block.locked_until_ns};
    places_[block.page] = {};
    row.bytes -= block.bytes;
    if (slot < row.unlocked_end) row.unlocked_bytes -= block.bytes;
    row.byte_sums.subtract(slot, block.bytes);
    if (block.wanted) row.wanted_sums.subtract(slot, 1);
    return block;
  }

  void close_holes(List list);

  std::vector<Place> places_;
  std::array<Row, 4> rows_;
  bool fed_;
};

}  // namespace arcsweep::zfs
