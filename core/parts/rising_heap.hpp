#pragma once

#include <arcsweep/policy.hpp>

namespace arcsweep {

// A heap of pages whose keys only rise. A hit then needs no work here: a page waits under an old key, and is
// put in its place only if it comes to the top.
template <class Key>
class RisingHeap {
 public:
  static constexpr int bytes_per_page = PageHeap<Key>::bytes_per_page;

  explicit RisingHeap(const Setup& setup) : heap_(setup, Touched::seldom) {}

  void push(Page page, Key key) { heap_.push(page, key); }
  void remove(Page page) { heap_.remove(page); }

  // The page whose present key, as `key_of(page)` gives it, is least.
  template <class KeyOf>
  Page least(KeyOf key_of) {
    for (Page page = heap_.least();; page = heap_.least()) {
      const Key key = key_of(page);
      if (!(heap_.key_of(page) < key)) return page;
      heap_.remove(page);
      heap_.push(page, key);
    }
  }

 private:
  PageHeap<Key> heap_;
};

}  // namespace arcsweep
