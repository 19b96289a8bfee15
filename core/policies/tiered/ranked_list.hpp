#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/policies/tiered/slot_order.hpp"
#include "core/trace.hpp"

namespace arcsweep {

// A list of pages that inserts at any rank, and tells a page's rank, in O(log size). Rank 0 is the LRU end.
//
// It is a B-tree of counts with 16 entries a node, so that a node's step is a few vector instructions and no
// branch. Nodes split but never merge: the tree is built anew once it has too many leaves for its size. All
// memory is reserved at the start.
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

  [[nodiscard]] Rank size() const { return size_; }

  // `rank` is at most size().
  void insert(Rank rank, Page page) {
    Spot spot = spot_for(rank);
    if (leaves_[spot.leaf].size == width) [[unlikely]]
      spot = make_room(spot, rank);
    Leaf& leaf = leaves_[spot.leaf];
    put(page, spot.leaf, leaf.order.insert(spot.rank));
    ++leaf.size;
    ++size_;
    recount<1>(leaf.up);
  }

  // Returns the rank that the page had.
  Rank remove(Page page) {
    const Place place = places_[page] - mark_;
    places_[page] = nowhere;
    Leaf& leaf = leaves_[place / width];
    return erase(leaf, leaf.order.rank(place % width));
  }

  // Removes and returns the page of rank 0.
  Page pop() {
    if (leaves_[front_].size == 0) front_ = find(0).leaf;
    Leaf& leaf = leaves_[front_];
    const Page page = pages_[front_][leaf.order.slot(0)];
    places_[page] = nowhere;
    erase(leaf, 0);
    return page;
  }

 private:
  using Index = std::uint32_t;  // Of a leaf or a branch.
  using Link = std::uint32_t;   // To a parent: its index * width + the child's position in it.

  static constexpr unsigned width = SlotOrder::slots;
  static constexpr Link no_link = ~Link{0};

  struct Leaf {
    SlotOrder order;
    Link up = no_link;
    Rank size = 0;
  };
  static_assert(sizeof(Leaf) == 16);

  struct alignas(64) Branch {
    // How many of the branch's pages come before each child; far above any rank where there is no child.
    std::array<std::int32_t, width> starts;
    std::array<Index, width> children;
  };

  struct Spot {
    Index leaf;
    unsigned rank;  // Within the leaf.
  };

  // Row i marks the children after child i.
  alignas(64) static constexpr auto later_children = [] {
    std::array<std::array<std::int32_t, width>, width> rows{};
    for (unsigned child = 0; child < width; ++child) {
      for (unsigned later = child + 1; later < width; ++later) rows[child][later] = 1;
    }
    return rows;
  }();

  [[nodiscard]] Spot spot_for(Rank rank) const {
    return rank == size_ ? Spot{back_, leaves_[back_].size} : find(rank);
  }

  // An empty child starts where the next one does, so the last child to start by `rank` is the one.
  [[nodiscard]] Spot find(Rank rank) const {
    Index node = root_;
    auto rest = static_cast<std::int32_t>(rank);
    for (unsigned level = height_; level > 0; --level) {
      const Branch& branch = branches_[node];
      unsigned child = width - 1;
#pragma GCC unroll 1
      for (const std::int32_t start : branch.starts) child -= start > rest ? 1 : 0;
      rest -= branch.starts[child];
      node = branch.children[child];
    }
    return {node, static_cast<unsigned>(rest)};
  }

  // Tells a node's ancestors that it has gained or lost a page, and returns how many pages come before it.
  template <int change>
  Rank recount(Link link) {
    Rank before = 0;
    for (; link != no_link; link = branch_ups_[link / width]) {
      auto& starts = branches_[link / width].starts;
      before += static_cast<Rank>(starts[link % width]);
      const auto& later = later_children[link % width];
#pragma GCC unroll 1
      for (unsigned child = 0; child < width; ++child) starts[child] += change * later[child];
    }
    return before;
  }

  Rank erase(Leaf& leaf, unsigned rank) {
    leaf.order.remove(rank);
    --leaf.size;
    --size_;
    return recount<-1>(leaf.up) + rank;
  }

  void put(Page page, Index leaf, unsigned slot) {
    pages_[leaf][slot] = page;
    places_[page] = mark_ + leaf * width + slot;
  }

  [[gnu::noinline]] Spot make_room(Spot spot, Rank rank);
  static bool has_child(const Branch& branch, unsigned child) {
    return branch.starts[child] <= std::int64_t{longest};
  }
  Index new_leaf();
  Index new_branch();
  Link& up(unsigned level, Index node) { return level == 0 ? leaves_[node].up : branch_ups_[node]; }
  void adopt(unsigned level, Index node, Link link, std::int32_t start);
  void attach(unsigned level, Index left, Rank left_size, Index right);
  void split_branch(unsigned level, Index branch);
  void collect(unsigned level, Index node);
  void rebuild();
  void build_branches();

  std::span<Place> places_;
  Place mark_;
  std::vector<Leaf> leaves_;
  std::vector<std::array<Page, width>> pages_;  // By leaf and slot.
  std::vector<Branch> branches_;
  std::vector<Link> branch_ups_;
  std::vector<Page> in_order_;  // While rebuilding.
  Rank size_ = 0;
  unsigned height_ = 0;  // Levels of branches.
  Index root_ = 0;
  Index front_ = 0;  // No leaf before it has a page.
  Index back_ = 0;
};

}  // namespace arcsweep
