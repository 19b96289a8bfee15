#pragma once

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "tests/models/model.hpp"

namespace model {

// A queue or a stack of pages, the oldest in front.
struct Pages : std::deque<Key> {
  [[nodiscard]] bool has(Key key) const { return std::find(begin(), end(), key) != end(); }

  // Says whether the page was there.
  bool take(Key key) {
    const auto found = std::find(begin(), end(), key);
    if (found == end()) return false;
    erase(found);
    return true;
  }

  Key take_oldest() {
    const Key key = at(0);
    pop_front();
    return key;
  }

  [[nodiscard]] double length() const { return static_cast<double>(size()); }
};

// The size with which each object entered.
class Sizes {
 public:
  void set(Key key, std::uint64_t size) {
    if (size == 1) {
      above_one_.erase(key);
    } else {
      above_one_[key] = size;
    }
  }

  [[nodiscard]] double of(Key key) const {
    const auto found = above_one_.find(key);
    return found == above_one_.end() ? 1 : static_cast<double>(found->second);
  }

  // What the objects of some lists take together.
  template <class List, class... Others>
  [[nodiscard]] double room(const List& list, const Others&... others) const {
    double sum = (room(others) + ... + 0.0);
    if (above_one_.empty()) return sum + static_cast<double>(list.size());
    for (const Key key : list) sum += of(key);
    return sum;
  }

 private:
  std::unordered_map<Key, std::uint64_t> above_one_;
};

}  // namespace model
