#pragma once

#include <cstdint>
#include <vector>

#include <arcsweep/policy.hpp>

#include "core/parameter.hpp"
#include "core/policies/zfs/block_lists.hpp"

namespace arcsweep::zfs {

// The ring on flash, and the feed that copies resident blocks to it. With an l2_size of 0 it holds nothing.
class L2arc {
 public:
  // The ring's order and offsets, and the blocks chosen by one cycle.
  static constexpr std::uint64_t bytes_per_page = PageLists::bytes_per_page + 8 + 3 * sizeof(Page);

  explicit L2arc(const Setup& setup);

  [[nodiscard]] bool present() const { return size_bytes_ != 0; }
  [[nodiscard]] bool holds(Page page) const { return present() && ring_.list_of(page) != PageLists::none; }
  [[nodiscard]] bool wants(Page page, std::uint64_t bytes) const {
    return bytes <= largest_block_bytes_ && !holds(page);
  }
  [[nodiscard]] std::uint64_t bytes_written() const { return bytes_written_; }

  // What the blocks that are only in L2 take from the ARC, now and once `page` has entered it.
  [[nodiscard]] std::uint64_t header_bytes() const { return headers_ * bytes_per_header_; }
  [[nodiscard]] std::uint64_t header_bytes_without(Page page) const {
    return header_bytes() - (holds(page) ? bytes_per_header_ : 0);
  }

  void note_insertion(Page page) { headers_ -= holds(page) ? 1 : 0; }
  void note_eviction(Page page) {
    headers_ += holds(page) ? 1 : 0;
    warm_ = true;
  }

  // Forgets the copy of a page that it holds. Its room on flash is not used until the ring comes round.
  void drop(Page page, BlockLists& lists);

  // Runs the cycles that are due.
  void feed(std::uint64_t now_ns, std::uint64_t c_bytes, BlockLists& lists) {
    if (present() && next_cycle_ns_ <= now_ns) catch_up(now_ns, c_bytes, lists);
  }

 private:
  void catch_up(std::uint64_t now_ns, std::uint64_t c_bytes, BlockLists& lists);
  std::uint64_t cycle(std::uint64_t budget_bytes, BlockLists& lists);
  void copy(Page page, BlockLists& lists);

  std::uint64_t size_bytes_;
  std::uint64_t write_max_bytes_;
  std::uint64_t write_boost_bytes_;
  std::uint64_t largest_budget_bytes_;
  std::uint64_t largest_block_bytes_;
  std::uint64_t bytes_per_header_;
  std::uint64_t interval_ns_;
  std::uint64_t busy_interval_ns_;
  double headroom_;  // With its boost.
  bool mfu_only_;

  PageLists ring_;                      // One list: the copies, in the order of their writing.
  std::vector<std::uint64_t> offsets_;  // By page, the bytes written before its copy.
  std::vector<Page> chosen_;
  std::uint64_t bytes_written_ = 0;
  std::uint64_t headers_ = 0;
  std::uint64_t next_cycle_ns_;
  bool warm_ = false;
};

}  // namespace arcsweep::zfs
