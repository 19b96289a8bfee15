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
      : turned_away_(trace.accesses), block_starts_(blocks(trace), no_block) {}

  static std::uint64_t bytes(const TraceShape& trace) {
    return PositionSet::bytes(trace.accesses) + blocks(trace) * sizeof(Page) +
           large_block_bytes(blocks(trace) * block_pages * sizeof(Position));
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
      if (block_starts_[page / block_pages] == no_block) add_block(page);
      const Page count = std::min(end - page, block_pages - page % block_pages);
      Position* const first = &places_[index(page)];
      std::iota(first, first + count, place + (page - stretch.page));
      page += count;
    }
  }

 private:
  // Blocks are made on demand, so that a copy costs what was used and not the footprint.
  static constexpr Page block_pages = 64;
  static constexpr Page no_block = no_page;

  static std::size_t blocks(const TraceShape& trace) { return trace.footprint / block_pages + 1; }

  [[gnu::noinline]] void add_block(Page page) {
    // Room that is never touched costs nothing, where growing would copy.
    places_.reserve(block_starts_.size() * block_pages);
    block_starts_[page / block_pages] = static_cast<Page>(places_.size());
    places_.resize(places_.size() + block_pages);
  }

  [[nodiscard]] Page index(Page page) const { return block_starts_[page / block_pages] + page % block_pages; }
  [[nodiscard]] Position at(Page page) const { return places_[index(page)]; }

  PositionSet turned_away_;
  std::vector<Page> block_starts_;
  LargeVector<Position> places_;
};

}  // namespace arcsweep
