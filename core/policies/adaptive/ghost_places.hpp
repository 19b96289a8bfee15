#pragma once

#include <numeric>
#include <vector>

#include "core/replay/stretch.hpp"

namespace arcsweep {

// A page's place in ARC's lists is its previous access, unless the filter turned that access away while the
// page was a ghost. For those pages alone this keeps the place.
class GhostPlaces {
 public:
  explicit GhostPlaces(const TraceShape& trace)
      : turned_away_(trace.accesses), blocks_(trace.footprint / block_pages + 1) {}

  static std::uint64_t bytes(const TraceShape& trace) {
    return PositionSet::bytes(trace.accesses) +
           (trace.footprint / block_pages + 1) * (block_pages * sizeof(Position) + 64);
  }

  void prefetch(Position position) const { turned_away_.prefetch(position); }

  // The place of the stretch's first page. Shortens the stretch to the pages whose places follow it.
  Position place_of(Stretch& stretch) const {
    if (!stretch.limit_to_alike(turned_away_.window(stretch.previous))) return stretch.previous;
    const Position first = at(stretch.page);
    Page alike = 1;
    while (alike < stretch.length && at(stretch.page + alike) == first + alike) ++alike;
    stretch.length = alike;
    return first;
  }

  void keep(const Stretch& stretch, Position place) {
    turned_away_.add(stretch.position, first_bits(stretch.length));
    const Page end = stretch.page + static_cast<Page>(stretch.length);
    for (Page page = stretch.page; page < end;) {
      Block& block = blocks_[page / block_pages];
      if (block.empty()) make_room(block);
      const Page count = std::min(end - page, block_pages - page % block_pages);
      std::iota(&block[page % block_pages], &block[page % block_pages] + count,
                place + (page - stretch.page));
      page += count;
    }
  }

 private:
  // Blocks are made on demand, so that a copy costs what was used and not the footprint.
  static constexpr Page block_pages = 128;
  using Block = std::vector<Position>;

  [[gnu::noinline]] static void make_room(Block& block) { block.resize(block_pages); }

  [[nodiscard]] Position at(Page page) const { return blocks_[page / block_pages][page % block_pages]; }

  PositionSet turned_away_;
  std::vector<Block> blocks_;
};

}  // namespace arcsweep
