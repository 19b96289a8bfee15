#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/policies/arc/tiers/child_starts.hpp"
#include "core/policies/arc/tiers/slot_order.hpp"
#include "core/trace.hpp"

namespace arcsweep {

// A list of pages that inserts at any rank, and tells a page's rank, in O(log size). Rank 0 is the LRU end.
//
// It is a B-tree of counts with 16 entries a node. Its ends take constant time: no count includes the last
// leaf, and popped pages stay in the tree, behind a cursor. Nodes split but never merge; the tree is built
// anew once it has too many leaves for its size. All memory is reserved at the start.
class RankedList {
 public:
  using Rank = std::uint32_t;
  // Where a page is: the list's number in the top bit, then its leaf, then its slot in the low four.
  using Place = std::uint32_t;
  static constexpr Place nowhere = ~Place{0};
  static constexpr std::uint64_t longest = std::uint64_t{1} << 28;

  // Lists 0 and 1 may share `places`, which is by page and starts as `nowhere`.
  RankedList(std::uint64_t capacity, std::span<Place> places, unsigned number);
  static std::uint64_t memory_bytes(std::uint64_t capacity);

  // Of the list that a page is in.
  static unsigned number_of(Place place) { return place >> 31; }

  [[nodiscard]] Rank size() const { return entries_ - popped_; }

  // Adds a page at the MRU end.
  void push(Page page) {
    if (leaves_[back_].size == width) make_room(back_, width);
    add(page, {back_, leaves_[back_].size});
  }

  // `rank` is below size().
  void insert(Rank rank, Page page) {
    Spot spot = find(popped_ + rank);
    if (leaves_[spot.leaf].size == width) {
      make_room(spot.leaf, width / 2);
      spot = find(popped_ + rank);
    }
    if (spot.leaf != back_) recount<1>(leaves_[spot.leaf].up);
    add(page, spot);
  }

  // Returns the rank that the page had.
  Rank remove(Page page) {
    const Place place = std::exchange(places_[page], nowhere) - mark_;
    Leaf& leaf = leaves_[place / width];
    const unsigned rank = leaf.order.rank(place % width);
    leaf.order.remove(rank);
    --leaf.size;
    --entries_;
    const Rank before = place / width == back_ ? entries_ - leaf.size : recount<-1>(leaf.up);
    return before + rank - popped_;
  }

  // Removes and returns the page of rank 0.
  Page pop() {
    if (front_.rank >= leaves_[front_.leaf].size) front_ = find(popped_);
    const Page page = pages_[front_.leaf][leaves_[front_.leaf].order.slot(front_.rank++)];
    places_[page] = nowhere;
    ++popped_;
    return page;
  }

 private:
  using Index = std::uint32_t;  // Of a leaf or a branch.
  using Link = std::uint32_t;   // To a parent: its index * width + the child's position in it.

  static constexpr unsigned width = SlotOrder::slots;
  static_assert(width == ChildStarts::children);
  static constexpr Link no_link = ~Link{0};

  struct Leaf {
    SlotOrder order;
    Link up = no_link;
    Rank size = 0;
  };
  static_assert(sizeof(Leaf) == 16);

  struct Branch {
    ChildStarts starts;
    std::array<Index, width> children;
  };

  struct Spot {
    Index leaf;
    unsigned rank;  // Within the leaf.
  };

  // Here ranks count the popped pages too.
  [[nodiscard]] Spot find(Rank rank) const {
    Index node = root_;
    for (unsigned level = height_; level > 0; --level) {
      const Branch& branch = branches_[node];
      const unsigned child = branch.starts.child_holding(rank);
      rank -= branch.starts[child];
      node = branch.children[child];
    }
    return {node, rank};
  }

  // Tells a node's ancestors that it has gained or lost a page, and returns how many pages come before it.
  template <int change>
  Rank recount(Link link) {
    Rank before = 0;
    for (; link != no_link; link = branch_ups_[link / width]) {
      ChildStarts& starts = branches_[link / width].starts;
      before += starts[link % width];
      starts.recount<change>(link % width);
    }
    return before;
  }

  void add(Page page, Spot spot) {
    Leaf& leaf = leaves_[spot.leaf];
    put(page, spot.leaf, leaf.order.insert(spot.rank));
    ++leaf.size;
    ++entries_;
  }

  void put(Page page, Index leaf, unsigned slot) {
    pages_[leaf][slot] = page;
    places_[page] = mark_ + leaf * width + slot;
  }

  [[gnu::noinline]] void make_room(Index full, unsigned kept);
  Index new_leaf();
  Index new_branch();
  Link& up(unsigned level, Index node) { return level == 0 ? leaves_[node].up : branch_ups_[node]; }
  void adopt(unsigned level, Index node, Link link, Rank start);
  void attach(unsigned level, Index left, Rank left_size, Index right);
  void split_branch(unsigned level, Index branch);
  void rebuild();
  void build_branches();

  std::span<Place> places_;
  Place mark_;
  std::vector<Leaf> leaves_;
  std::vector<std::array<Page, width>> pages_;  // By leaf and slot.
  std::vector<Branch> branches_;
  std::vector<Link> branch_ups_;
  std::vector<Page> in_order_;  // While rebuilding.
  Rank entries_ = 0;
  Rank popped_ = 0;
  unsigned height_ = 0;  // Levels of branches.
  Index root_ = 0;
  Spot front_{};  // Of the page of rank 0, unless that is past the leaf's end.
  Index back_ = 0;
};

}  // namespace arcsweep
