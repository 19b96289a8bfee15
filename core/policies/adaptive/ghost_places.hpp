#pragma once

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
    for (Page k = 0; k < stretch.length; ++k) {
      Block& block = blocks_[(stretch.page + k) / block_pages];
      if (block.empty()) block.resize(block_pages);
      block[(stretch.page + k) % block_pages] = place + k;
    }
  }

 private:
  // Blocks are made on demand, so that a copy costs what was used and not the footprint.
  static constexpr Page block_pages = 256;
  using Block = std::vector<Position>;

  [[nodiscard]] Position at(Page page) const { return blocks_[page / block_pages][page % block_pages]; }

  PositionSet turned_away_;
  std::vector<Block> blocks_;
};

}  // namespace arcsweep
