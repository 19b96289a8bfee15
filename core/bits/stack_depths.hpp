#pragma once

#include <bit>
#include <vector>

#include "core/bits/position_set.hpp"

namespace arcsweep {

// A page's depth in the LRU stack of an infinite cache: the accesses since its last, less those whose pages
// have been accessed again. The latter are a bitmap, with a Fenwick tree over its words.
class StackDepths {
 public:
  explicit StackDepths(std::uint64_t positions)
      : repeated_(positions), sums_(positions / window_length + 2) {}

  static std::uint64_t bytes(std::uint64_t positions) { return 2 * PositionSet::bytes(positions); }

  // The pages accessed after `latest` and before `now`.
  [[nodiscard]] std::uint64_t depth(Position latest, Position now) const {
    std::uint64_t repeated = std::popcount(repeated_.word(latest / window_length) >> latest % window_length);
    for (std::size_t node = latest / window_length + 1; node <= now / window_length; node += node & -node) {
      repeated += sums_[node];
    }
    return now - latest - 1 - repeated;
  }

  // Notes that `count` pages are accessed again, whose latest accesses lie in one word.
  void repeat(Position first, std::int64_t count) {
    repeated_.add(first, first_bits(count));
    for (std::size_t node = first / window_length; node > 0; node &= node - 1) sums_[node] += count;
  }

 private:
  PositionSet repeated_;
  std::vector<std::uint64_t> sums_;  // Node n covers as many words from n on as its lowest set bit is worth.
};

}  // namespace arcsweep
