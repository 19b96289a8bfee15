#include "core/policies/arc/tiers/ranked_list.hpp"

#include <algorithm>

namespace arcsweep {
namespace {

// Entries in each node of a tree that was just built.
constexpr unsigned built_node_fill = 12;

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

// Splits a leaf after `kept` entries, or else rebuilds the tree.
void RankedList::make_room(Index full, unsigned kept) {
  if (leaves_.size() >= most_leaves(size())) return rebuild();
  const Index right = new_leaf();
  Leaf& left = leaves_[full];
  for (unsigned moved = kept; moved < width; ++moved) {
    const unsigned slot = left.order.slot(moved);
    const Page page = pages_[full][slot];
    // A popped page may be elsewhere by now.
    if (places_[page] == mark_ + full * width + slot) put(page, right, moved - kept);
  }
  left.size = kept;
  leaves_[right].size = width - kept;
  attach(0, full, kept, right);
  if (back_ == full) back_ = right;
}

RankedList::Index RankedList::new_leaf() {
  leaves_.emplace_back();
  pages_.emplace_back();
  return static_cast<Index>(leaves_.size() - 1);
}

RankedList::Index RankedList::new_branch() {
  branches_.emplace_back();
  branch_ups_.push_back(no_link);
  return static_cast<Index>(branches_.size() - 1);
}

// Makes a node, which is `level` above the leaves, the child that `link` names.
void RankedList::adopt(unsigned level, Index node, Link link, Rank start) {
  Branch& parent = branches_[link / width];
  parent.starts.set(link % width, start);
  parent.children[link % width] = node;
  up(level, node) = link;
}

// Gives `left` a next sibling, which has taken over all but `left_size` of its pages.
void RankedList::attach(unsigned level, Index left, Rank left_size, Index right) {
  if (level == height_) {
    root_ = new_branch();
    ++height_;
    adopt(level, left, root_ * width, 0);
  } else if (const Index parent = up(level, left) / width; branches_[parent].starts.has(width - 1)) {
    split_branch(level + 1, parent);
  }
  const Link link = up(level, left);
  const Link first = link - link % width;
  const Branch& parent = branches_[link / width];
  unsigned last = width - 2;
  while (!parent.starts.has(last)) --last;
  for (unsigned child = last; first + child > link; --child) {
    adopt(level, parent.children[child], first + child + 1, parent.starts[child]);
  }
  adopt(level, right, link + 1, parent.starts[link % width] + left_size);
}

void RankedList::split_branch(unsigned level, Index branch) {
  const Index right = new_branch();
  Branch& left = branches_[branch];
  const Rank left_size = left.starts[width / 2];
  for (unsigned child = width / 2; child < width; ++child) {
    adopt(level - 1, left.children[child], right * width + child - width / 2, left.starts[child] - left_size);
    left.starts.drop(child);
  }
  attach(level, branch, left_size, right);
}

void RankedList::rebuild() {
  in_order_.clear();
  for (Rank entry = popped_; entry < entries_; entry = popped_ + static_cast<Rank>(in_order_.size())) {
    const Spot first = find(entry);
    const Leaf leaf = leaves_[first.leaf];
    for (unsigned rank = first.rank; rank < leaf.size; ++rank) {
      in_order_.push_back(pages_[first.leaf][leaf.order.slot(rank)]);
    }
  }
  entries_ = size();
  popped_ = 0;
  front_ = {};
  leaves_.clear();
  pages_.clear();
  branches_.clear();
  branch_ups_.clear();
  for (Rank start = 0; start <= entries_; start += built_node_fill) {
    back_ = new_leaf();
    const unsigned pages = std::min(built_node_fill, entries_ - start);
    leaves_[back_].size = pages;
    for (unsigned slot = 0; slot < pages; ++slot) put(in_order_[start + slot], back_, slot);
  }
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
      adopt(height_, first + node, parent * width + child, static_cast<Rank>(child * pages_per_node));
    }
    first = first_parent;
    nodes = parent + 1 - first_parent;
  }
  root_ = first;
}

}  // namespace arcsweep
