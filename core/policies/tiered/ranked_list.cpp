#include "core/policies/tiered/ranked_list.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

// Entries in each node of a tree that was just built.
constexpr unsigned built_node_fill = 12;
// An absent child's start is counted up and down with the others, by at most RankedList::longest.
constexpr std::int32_t absent_child_start = 1 << 30;

// Three times those of a tree just built, so that rebuilding moves about one page for each insertion.
std::uint64_t most_leaves(std::uint64_t size) { return size / 4 + 4; }

// Every branch but the last of its level is at least half full.
std::uint64_t most_branches(std::uint64_t size) { return most_leaves(size) / 7 + 16; }

}  // namespace

RankedList::RankedList(std::uint64_t capacity, std::span<Place> places, unsigned number)
    : places_(places), mark_(number << 31) {
  leaves_.reserve(most_leaves(capacity));
  pages_.reserve(most_leaves(capacity));
  branches_.reserve(most_branches(capacity));
  branch_ups_.reserve(most_branches(capacity));
  in_order_.reserve(capacity);
  new_leaf();
}

std::uint64_t RankedList::memory_bytes(std::uint64_t capacity) {
  return most_leaves(capacity) * (sizeof(Leaf) + width * sizeof(Page)) +
         most_branches(capacity) * (sizeof(Branch) + sizeof(Link)) + capacity * sizeof(Page);
}

// `spot`, which has this rank in the list, is in a full leaf.
RankedList::Spot RankedList::make_room(Spot spot, Rank rank) {
  if (leaves_.size() >= most_leaves(size_)) {
    rebuild();
    return spot_for(rank);
  }
  // At the MRU end, more is likely to follow: leave the leaf full.
  const unsigned kept = spot.rank == width ? width : width / 2;
  const Index right = new_leaf();
  Leaf& left = leaves_[spot.leaf];
  for (unsigned moved = kept; moved < width; ++moved) {
    put(pages_[spot.leaf][left.order.slot(moved)], right, moved - kept);
  }
  left.size = kept;
  leaves_[right].size = width - kept;
  attach(0, spot.leaf, kept, right);
  if (back_ == spot.leaf) back_ = right;
  return spot.rank < kept ? spot : Spot{right, spot.rank - kept};
}

RankedList::Index RankedList::new_leaf() {
  leaves_.emplace_back();
  pages_.emplace_back();
  return static_cast<Index>(leaves_.size() - 1);
}

RankedList::Index RankedList::new_branch() {
  Branch& branch = branches_.emplace_back();
  branch.starts.fill(absent_child_start);
  branch_ups_.push_back(no_link);
  return static_cast<Index>(branches_.size() - 1);
}

// Makes a node, which is `level` above the leaves, the child that `link` names.
void RankedList::adopt(unsigned level, Index node, Link link, std::int32_t start) {
  Branch& parent = branches_[link / width];
  parent.starts[link % width] = start;
  parent.children[link % width] = node;
  up(level, node) = link;
}

// Gives `left` a next sibling, which has taken over all but `left_size` of its pages.
void RankedList::attach(unsigned level, Index left, Rank left_size, Index right) {
  if (level == height_) {
    root_ = new_branch();
    ++height_;
    adopt(level, left, root_ * width, 0);
  } else if (const Index parent = up(level, left) / width; has_child(branches_[parent], width - 1)) {
    split_branch(level + 1, parent);
  }
  const Link link = up(level, left);
  const Link first = link - link % width;
  const Branch& parent = branches_[link / width];
  unsigned last = width - 2;
  while (!has_child(parent, last)) --last;
  for (unsigned child = last; first + child > link; --child) {
    adopt(level, parent.children[child], first + child + 1, parent.starts[child]);
  }
  adopt(level, right, link + 1, parent.starts[link % width] + static_cast<std::int32_t>(left_size));
}

void RankedList::split_branch(unsigned level, Index branch) {
  const Index right = new_branch();
  Branch& left = branches_[branch];
  const std::int32_t left_size = left.starts[width / 2];
  for (unsigned child = width / 2; child < width; ++child) {
    adopt(level - 1, left.children[child], right * width + child - width / 2, left.starts[child] - left_size);
    left.starts[child] = absent_child_start;
  }
  attach(level, branch, static_cast<Rank>(left_size), right);
}

// Appends the pages under a node to in_order_.
void RankedList::collect(unsigned level, Index node) {
  if (level == 0) {
    const Leaf leaf = leaves_[node];
    for (unsigned rank = 0; rank < leaf.size; ++rank)
      in_order_.push_back(pages_[node][leaf.order.slot(rank)]);
    return;
  }
  const Branch& branch = branches_[node];
  for (unsigned child = 0; child < width && has_child(branch, child); ++child) {
    collect(level - 1, branch.children[child]);
  }
}

// The list is not empty.
void RankedList::rebuild() {
  in_order_.clear();
  collect(height_, root_);
  leaves_.clear();
  pages_.clear();
  branches_.clear();
  branch_ups_.clear();
  for (Rank start = 0; start < size_; start += built_node_fill) {
    back_ = new_leaf();
    const unsigned pages = std::min(built_node_fill, size_ - start);
    leaves_[back_].size = pages;
    for (unsigned slot = 0; slot < pages; ++slot) put(in_order_[start + slot], back_, slot);
  }
  front_ = 0;
  build_branches();
}

// Level by level, over leaves that are in order and equally full but for the last.
void RankedList::build_branches() {
  Index first = 0;
  auto nodes = static_cast<Index>(leaves_.size());
  std::uint64_t pages_per_node = built_node_fill;
  for (height_ = 0; nodes > 1; ++height_, pages_per_node *= built_node_fill) {
    const auto first_parent = static_cast<Index>(branches_.size());
    Index parent = 0;
    for (Index node = 0; node < nodes; ++node) {
      const unsigned child = node % built_node_fill;
      if (child == 0) parent = new_branch();
      adopt(height_, first + node, parent * width + child, static_cast<std::int32_t>(child * pages_per_node));
    }
    first = first_parent;
    nodes = parent + 1 - first_parent;
  }
  root_ = first;
}

}  // namespace arcsweep
