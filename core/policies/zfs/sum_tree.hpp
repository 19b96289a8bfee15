#pragma once

#include <cstdint>
#include <vector>

namespace arcsweep::zfs {

// Weights in a row, under levels of partial sums. The tree is wide because it changes at every access and is
// searched only by the feed.
class SumTree {
 public:
  // Ignores what is added.
  SumTree() = default;

  explicit SumTree(std::size_t slots) {
    for (levels_.emplace_back(slots); slots > 1; levels_.emplace_back(slots))
      slots = (slots + width - 1) / width;
  }

  void add(std::size_t slot, std::uint64_t weight) {
    for (std::vector<std::uint64_t>& level : levels_) {
      level[slot] += weight;
      slot /= width;
    }
  }
  void subtract(std::size_t slot, std::uint64_t weight) { add(slot, -weight); }

  [[nodiscard]] std::uint64_t total() const { return levels_.back().front(); }

  // The first slot at which the running sum exceeds `sum`, which must be below the total.
  [[nodiscard]] std::size_t find(std::uint64_t sum) const {
    std::size_t slot = 0;
    for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
      for (slot *= width; (*level)[slot] <= sum; ++slot) sum -= (*level)[slot];
    }
    return slot;
  }

 private:
  static constexpr std::size_t width = 16;

  std::vector<std::vector<std::uint64_t>> levels_;
};

}  // namespace arcsweep::zfs
