#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>

#include "core/policies/zfs/block_lists.hpp"

// All that differs between versions of OpenZFS: how large MRU should be, and how many ghosts are kept.
namespace arcsweep::zfs {

inline void trim_ghosts_to(std::uint64_t limit_bytes, List ghosts, BlockLists& lists) {
  while (lists.bytes(ghosts) > limit_bytes) lists.pop(ghosts);
}

inline std::uint64_t bytes_left(std::uint64_t whole, std::uint64_t taken) {
  return whole - std::min(whole, taken);
}

// Version 2.1: a target p in bytes, as in the original ARC.
class TargetBalance {
 public:
  TargetBalance(std::uint64_t c_bytes, std::string_view /*version*/)
      : c_(c_bytes), p_(static_cast<double>(c_bytes) / 2) {}

  [[nodiscard]] double mru_target(std::uint64_t /*room_bytes*/) const { return p_; }

  // While the ghost is still in its list.
  void ghost_hit(List ghosts, std::uint64_t bytes, const BlockLists& lists) {
    const std::uint64_t ratio =
        lists.bytes(ghosts == mru_ghost ? mfu_ghost : mru_ghost) / lists.bytes(ghosts);
    const auto step = static_cast<double>(bytes * std::max<std::uint64_t>(1, ratio));
    set_p(ghosts == mru_ghost ? p_ + step : p_ - step);
  }

  void before_making_room(const BlockLists& /*lists*/) {}

  void resize(std::uint64_t c_bytes) {
    c_ = c_bytes;
    set_p(p_);
  }

  void trim_ghosts(BlockLists& lists) const {
    trim_ghosts_to(bytes_left(c_, lists.bytes(mru)), mru_ghost, lists);
    trim_ghosts_to(c_ - lists.bytes(mru_ghost), mfu_ghost, lists);
  }

 private:
  void set_p(double p) {
    p_ = std::clamp(p, static_cast<double>(c_) / 16, 15 * static_cast<double>(c_) / 16);
  }

  std::uint64_t c_;
  double p_;
};

// From version 2.2 on: a share of the room for data, with the constants of arc_evict_adj.
class ShareBalance {
 public:
  ShareBalance(std::uint64_t /*c_bytes*/, std::string_view version) : parts_(version == "2.2" ? 8 : 32) {}

  [[nodiscard]] double mru_target(std::uint64_t room_bytes) const {
    return share_ * static_cast<double>(room_bytes);
  }

  void ghost_hit(List ghosts, std::uint64_t bytes, const BlockLists& /*lists*/) {
    (ghosts == mru_ghost ? up_bytes_ : down_bytes_) += bytes;
  }

  void before_making_room(const BlockLists& lists) {
    const std::uint64_t ghost_bytes = lists.bytes(mru) / 2 + lists.bytes(mfu) / 2;
    const std::uint64_t hit_bytes = up_bytes_ + down_bytes_;
    if (hit_bytes != 0 && ghost_bytes >= parts_) {
      const std::uint64_t brake =
          hit_bytes >= ghost_bytes / (parts_ / 2) ? hit_bytes / (ghost_bytes / parts_) : 1;
      const double net_bytes =
          damped(up_bytes_ / brake, share_, 1 - share_) - damped(down_bytes_ / brake, 1 - share_, share_);
      share_ = std::clamp(share_ + net_bytes / static_cast<double>(ghost_bytes), 0.0, 1.0);
    }
    up_bytes_ = down_bytes_ = 0;
  }

  void resize(std::uint64_t /*c_bytes*/) {}

  static void trim_ghosts(BlockLists& lists) {
    trim_ghosts_to(lists.bytes(mfu) / 2, mru_ghost, lists);
    trim_ghosts_to(lists.bytes(mru) / 2, mfu_ghost, lists);
  }

 private:
  // A list that has four times the other's share gains ever more slowly.
  static double damped(std::uint64_t bytes, double own_share, double other_share) {
    if (other_share == 0) return 0;
    const double damping = own_share >= 4 * other_share ? std::floor(own_share / (2 * other_share)) : 1;
    return std::floor(static_cast<double>(bytes) / damping);
  }

  std::uint64_t parts_;  // A move of two such parts of the whole, or more, is braked to about one.
  double share_ = 0.5;
  std::uint64_t up_bytes_ = 0;  // Of ghost hits since the share last moved.
  std::uint64_t down_bytes_ = 0;
};

}  // namespace arcsweep::zfs
