#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

namespace arcsweep {

// QM-ARC's tiers. Each is a slice of T1 and a slice of T2, the fastest at the MRU end, so the slices' lengths
// say all: an object's tier follows from its rank, and demoting it moves a boundary.
class TierSlices {
 public:
  static constexpr unsigned t1 = 0;
  static constexpr unsigned t2 = 1;

  TierSlices(const std::vector<std::uint64_t>& sizes, double p)
      : c_(static_cast<double>(std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0}))),
        last_(sizes.size() - 1) {
    for (const std::uint64_t size : sizes) tiers_.push_back({.size = size});
    aim(p);
  }

  [[nodiscard]] std::uint64_t size(std::size_t tier) const { return tiers_[tier].size; }
  [[nodiscard]] std::int64_t demotions() const { return demotions_; }
  [[nodiscard]] std::int64_t promotions() const { return promotions_; }

  // Shares p out among the tiers. No rule reads the slowest's share.
  void aim(double p) {
    for (std::size_t i = 0; i < last_; ++i) tiers_[i].p = p * static_cast<double>(tiers_[i].size) / c_;
  }

  // At the MRU end an object joins the fastest tier, elsewhere that of the object which had its rank.
  void push(unsigned list) { ++tiers_[0].held[list]; }
  void insert(unsigned list, std::uint32_t rank) { ++tiers_[tier_of(list, rank)].held[list]; }

  // Returns the object's tier.
  std::size_t remove(unsigned list, std::uint32_t rank) {
    const std::size_t tier = tier_of(list, rank);
    --tiers_[tier].held[list];
    return tier;
  }

  void rebalance() {
    for (std::size_t i = 0; i < last_; ++i) {
      for (Tier& tier = tiers_[i]; tier.overfull(); ++demotions_) {
        pass(tier, tiers_[i + 1], tier.held[t1] > tier.p);
      }
    }
    for (std::size_t i = last_; i > 0; --i) {
      for (Tier& above = tiers_[i - 1]; tiers_[i].overfull(); ++promotions_) {
        pass(tiers_[i], above, above.held[t1] < above.p);
      }
    }
  }

 private:
  struct Tier {
    std::uint64_t size;
    double p = 0;
    std::array<std::uint32_t, 2> held{};  // Of T1 and of T2.

    [[nodiscard]] bool overfull() const { return held[t1] + held[t2] > size; }
  };

  [[nodiscard]] std::size_t tier_of(unsigned list, std::uint32_t rank) const {
    std::size_t tier = last_;
    for (; tier > 0 && rank >= tiers_[tier].held[list]; --tier) rank -= tiers_[tier].held[list];
    return tier;
  }

  static void pass(Tier& from, Tier& to, bool prefer_t1) {
    const unsigned list = from.held[t1] > 0 && (prefer_t1 || from.held[t2] == 0) ? t1 : t2;
    --from.held[list];
    ++to.held[list];
  }

  double c_;
  std::size_t last_;
  std::vector<Tier> tiers_;
  std::int64_t demotions_ = 0;
  std::int64_t promotions_ = 0;
};

}  // namespace arcsweep
