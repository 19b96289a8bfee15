#pragma once

#include <cstdint>
#include <utility>

#include <arcsweep/page_array.hpp>

namespace arcsweep {

// A priority queue of pages, least key first: a pairing heap (Fredman, Sedgewick, Sleator and Tarjan,
// Algorithmica 1986) in an array indexed by page. Keys must differ.
//
// The pages of a run mostly arrive in key order. Each then hangs below the one before, and such a chain is
// built and taken apart in constant time a page, where a binary heap would take log c cache misses.
template <class Key>
class PageHeap {
 public:
  static constexpr int bytes_per_page = sizeof(Key) + 16;

  // The root is the only child of the node after the last page, which spares the edge cases.
  explicit PageHeap(const Setup& setup, Touched touched = Touched::often)
      : top_(static_cast<Page>(touched == Touched::never ? 0 : setup.trace.footprint)),
        nodes_(setup, touched, 1) {}

  [[nodiscard]] bool empty() const { return least() == no_page; }
  [[nodiscard]] bool contains(Page page) const { return nodes_[page].before != no_page; }
  [[nodiscard]] Page least() const { return nodes_[top_].child; }
  [[nodiscard]] const Key& key_of(Page page) const { return nodes_[page].key; }

  // Adds a page that is not in the heap.
  void push(Page page, Key key) {
    detail::require(!contains(page), "it pushed a page that is in the heap already");
    nodes_[page].key = key;
    nodes_[page].child = no_page;
    if (latest_ != no_page && contains(latest_) && nodes_[latest_].key < key) {
      adopt(latest_, page);
    } else {
      const Page root = empty() ? page : meld(least(), page);
      nodes_[top_].child = no_page;
      adopt(top_, root);
    }
    latest_ = page;
  }

  // The page's children, melded, take its place.
  void remove(Page page) {
    detail::require(page < top_ && contains(page),
                    "it popped an empty heap, or removed a page that is not in it");
    const Page before = std::exchange(nodes_[page].before, no_page);
    const Page sibling = nodes_[page].sibling;
    Page heir = sibling;
    if (nodes_[page].child != no_page) {
      heir = meld_siblings(nodes_[page].child);
      nodes_[heir].sibling = sibling;
      if (sibling != no_page) nodes_[sibling].before = heir;
    }
    if (heir != no_page) nodes_[heir].before = before;
    (nodes_[before].child == page ? nodes_[before].child : nodes_[before].sibling) = heir;
  }

  // Removes and returns the least page.
  Page pop() {
    const Page page = least();
    remove(page);
    return page;
  }

 private:
  struct Node {
    Key key{};
    Page before = no_page;  // The parent of a first child, else the previous sibling.
    Page child = no_page;
    Page sibling = no_page;
  };
  static_assert(sizeof(Node) <= bytes_per_page);

  void adopt(Page parent, Page page) {
    const Page sibling = std::exchange(nodes_[parent].child, page);
    nodes_[page].before = parent;
    nodes_[page].sibling = sibling;
    if (sibling != no_page) nodes_[sibling].before = page;
  }

  // Returns the root of the joined trees, whose `before` and `sibling` are left to the caller.
  Page meld(Page root, Page other) {
    if (nodes_[other].key < nodes_[root].key) std::swap(root, other);
    adopt(root, other);
    return root;
  }

  // In pairs from the left, then the pairs from the right.
  Page meld_siblings(Page first) {
    Page pairs = no_page;
    while (first != no_page && nodes_[first].sibling != no_page) {
      const Page partner = nodes_[first].sibling;
      const Page rest = nodes_[partner].sibling;
      const Page pair = meld(first, partner);
      nodes_[pair].sibling = pairs;
      pairs = pair;
      first = rest;
    }
    Page root = first;
    while (pairs != no_page) {
      const Page pair = std::exchange(pairs, nodes_[pairs].sibling);
      root = root == no_page ? pair : meld(root, pair);
    }
    return root;
  }

  Page top_;
  Page latest_ = no_page;
  PageArray<Node> nodes_;
};

}  // namespace arcsweep
