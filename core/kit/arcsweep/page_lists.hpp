#pragma once

#include <cstdint>
#include <vector>

#include <arcsweep/page_array.hpp>

namespace arcsweep {

// Doubly linked lists of pages, a page being in at most one of them. Each list runs from its oldest page (the
// LRU end) to its newest. Lists are numbered from 0; policies name them with an enum.
class PageLists {
 public:
  using List = std::uint32_t;
  static constexpr List none = ~List{0};
  static constexpr int bytes_per_page = 16;

  // A list's head is a node after the last page, which closes it into a ring and spares the edge cases.
  PageLists(const Setup& setup, std::size_t lists, Touched touched = Touched::often)
      : books_(&setup.books),
        heads_(static_cast<Page>(touched == Touched::never ? 0 : setup.trace.footprint)),
        in_bytes_(setup.in_bytes),
        prefetches_(setup.books.prefetcher.is_needed()),
        nodes_(heads_ + lists),
        sizes_(lists) {
    if (touched == Touched::often) setup.books.prefetcher.watch(nodes_.data(), sizeof(Node));
    for (Page head = heads_; head < heads_ + lists; ++head) nodes_[head] = {head, head, none};
  }

  [[nodiscard]] List list_of(Page page) const { return nodes_[page].list; }
  // The room that its pages took when they were pushed: objects, or bytes. So a ghost keeps its size.
  [[nodiscard]] std::uint64_t size(List list) const { return sizes_[list]; }
  [[nodiscard]] std::uint64_t size_of(Page page) const {
    return nodes_[page].size != vast ? nodes_[page].size : vast_sizes_[page];
  }
  [[nodiscard]] bool empty(List list) const { return sizes_[list] == 0; }

  // Each is no_page where there is none.
  [[nodiscard]] Page oldest(List list) const { return page_or_none(nodes_[heads_ + list].newer); }
  [[nodiscard]] Page newest(List list) const { return page_or_none(nodes_[heads_ + list].older); }
  [[nodiscard]] Page newer(Page page) const { return page_or_none(nodes_[page].newer); }
  [[nodiscard]] Page older(Page page) const { return page_or_none(nodes_[page].older); }

  // Adds a page that is in no list, as the newest.
  void push(List list, Page page) {
    detail::require(nodes_[page].list == none, "it pushed a page that is in a list already");
    const Page head = heads_ + list;
    const Page last = nodes_[head].older;
    nodes_[page] = {last, head, list, 1};
    sizes_[list] += in_bytes_ ? note_size(page) : 1;
    nodes_[last].newer = page;
    nodes_[head].older = page;
  }

  void remove(Page page) {
    const Node node = nodes_[page];
    detail::require(node.list != none, "it popped an empty list, or removed a page that is in none");
    nodes_[node.older].newer = node.newer;
    nodes_[node.newer].older = node.older;
    nodes_[page].list = none;
    sizes_[node.list] -= in_bytes_ ? size_of(page) : 1;
  }

  // Makes a page that is in some list the newest of `list`.
  void move(List list, Page page) {
    remove(page);
    push(list, page);
  }

  // Removes and returns the oldest page.
  Page pop(List list) {
    const Page page = nodes_[heads_ + list].newer;
    remove(page);
    if (prefetches_) books_->prefetcher.fetch(nodes_[page].newer);
    return page;
  }

 private:
  // A size that does not fit its node is kept apart.
  static constexpr std::uint32_t vast = ~std::uint32_t{0};

  struct Node {
    Page older = no_page;
    Page newer = no_page;
    List list = none;
    std::uint32_t size = 0;
  };
  static_assert(sizeof(Node) == bytes_per_page);

  [[nodiscard]] Page page_or_none(Page node) const { return node < heads_ ? node : no_page; }

  std::uint64_t note_size(Page page) {
    const std::uint64_t size = books_->sizes[page];
    if (size >= vast) [[unlikely]]
      note_vast(page, size);
    nodes_[page].size = static_cast<std::uint32_t>(size < vast ? size : vast);
    return size;
  }

  [[gnu::noinline]] void note_vast(Page page, std::uint64_t size) {
    vast_sizes_.resize(heads_);
    vast_sizes_[page] = size;
  }

  const detail::Books* books_;
  Page heads_;
  bool in_bytes_;
  bool prefetches_;
  LargeVector<Node> nodes_;  // Too wide to gain from sharing cache lines with other points.
  std::vector<std::uint64_t> vast_sizes_;
  std::vector<std::uint64_t> sizes_;
};

}  // namespace arcsweep
