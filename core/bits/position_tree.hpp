#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "core/bits/position_set.hpp"

namespace arcsweep {

// A set of positions that finds its latest member in a few steps: each level has a bit for every word of the
// level below that is not empty.
class PositionTree {
 public:
  explicit PositionTree(std::uint64_t positions) {
    do {
      positions = positions / window_length + 1;
      levels_.emplace_back(positions);
    } while (positions > 1);
  }

  [[nodiscard]] bool contains(Position position) const {
    return (levels_[0][position / window_length] & bit(position)) != 0;
  }

  void add(Position position) {
    latest_bound_ = std::max(latest_bound_, position);
    for (std::vector<Bits>& level : levels_) {
      Bits& word = level[position / window_length];
      const bool was_empty = word == 0;
      word |= bit(position);
      if (!was_empty) return;
      position /= window_length;
    }
  }

  // Removes and returns the latest member; there must be one.
  Position take_latest() {
    // Mostly it is in the same word as the last time.
    if (levels_[0][latest_bound_ / window_length] == 0) descend();
    const Position latest = highest(0, latest_bound_ / window_length);
    Position position = latest;
    for (std::vector<Bits>& level : levels_) {
      if ((level[position / window_length] &= ~bit(position)) != 0) break;
      position /= window_length;
    }
    return latest;
  }

 private:
  static Bits bit(Position position) { return Bits{1} << position % window_length; }

  [[nodiscard]] Position highest(std::size_t level, std::size_t word) const {
    return word * window_length + std::bit_width(levels_[level][word]) - 1;
  }

  void descend() {
    latest_bound_ = 0;
    for (std::size_t level = levels_.size(); level-- > 0;) latest_bound_ = highest(level, latest_bound_);
  }

  std::vector<std::vector<Bits>> levels_;
  Position latest_bound_ = 0;  // No member is in a later word.
};

}  // namespace arcsweep
