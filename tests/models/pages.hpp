#pragma once

#include <algorithm>
#include <deque>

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

}  // namespace model
