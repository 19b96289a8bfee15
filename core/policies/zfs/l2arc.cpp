#include "core/policies/zfs/l2arc.hpp"

#include <algorithm>

namespace arcsweep::zfs {

L2arc::L2arc(const Setup& setup)
    : size_bytes_(setup.settings.whole("l2_size")),
      write_max_bytes_(setup.settings.whole("write_max")),
      write_boost_bytes_(setup.settings.whole("write_boost")),
      largest_budget_bytes_(setup.settings.text("version") == "2.1" ? UINT64_MAX : size_bytes_ / 4),
      largest_block_bytes_(std::min({size_bytes_, write_max_bytes_, largest_budget_bytes_})),
      bytes_per_header_(setup.settings.whole("header_bytes")),
      interval_ns_(setup.settings.nanoseconds("feed_interval")),
      busy_interval_ns_(
          std::min<std::uint64_t>(interval_ns_, setup.settings.nanoseconds("feed_min_interval"))),
      headroom_(setup.settings.number("headroom") * setup.settings.number("headroom_boost")),
      mfu_only_(setup.settings.flag("mfu_only")),
      ring_(setup, 1, present() ? Touched::often : Touched::never),
      offsets_(present() ? setup.trace.footprint : 0),
      next_cycle_ns_(interval_ns_) {}

void L2arc::drop(Page page, BlockLists& lists) {
  ring_.remove(page);
  if (lists.resident(page)) {
    lists.set_wanted(page, wants(page, lists.block(page).bytes));
  } else {
    --headers_;
  }
}

// After a cycle that copies nothing, so do all until the next access. A ring too small for the blocks in view
// would overwrite itself for as long as the trace is idle, so the feed also rests after one whole turn.
void L2arc::catch_up(std::uint64_t now_ns, std::uint64_t c_bytes, BlockLists& lists) {
  const std::uint64_t budget_bytes =
      std::min(largest_budget_bytes_, write_max_bytes_ + (warm_ ? 0 : write_boost_bytes_));
  const std::uint64_t turn_end = bytes_written_ + size_bytes_;
  while (next_cycle_ns_ <= now_ns && bytes_written_ < turn_end && header_bytes() <= c_bytes / 3) {
    const std::uint64_t spent_bytes = cycle(budget_bytes, lists);
    if (spent_bytes == 0) break;
    next_cycle_ns_ += spent_bytes > budget_bytes / 2 ? busy_interval_ns_ : interval_ns_;
  }
  if (next_cycle_ns_ <= now_ns)
    next_cycle_ns_ = now_ns + interval_ns_ - (now_ns - next_cycle_ns_) % interval_ns_;
}

// Returns the bytes that it copied.
std::uint64_t L2arc::cycle(std::uint64_t budget_bytes, BlockLists& lists) {
  const auto everything = static_cast<double>(lists.resident_bytes());
  const auto depth_bytes = static_cast<std::uint64_t>(
      headroom_ == 0 ? everything : std::min(everything, headroom_ * static_cast<double>(budget_bytes)));
  std::uint64_t left_bytes = std::min(budget_bytes, size_bytes_);
  chosen_.clear();
  if (lists.choose_wanted(mfu, !warm_, depth_bytes, left_bytes, chosen_) && !mfu_only_)
    lists.choose_wanted(mru, !warm_, depth_bytes, left_bytes, chosen_);
  const std::uint64_t before = bytes_written_;
  for (const Page page : chosen_) copy(page, lists);
  return bytes_written_ - before;
}

void L2arc::copy(Page page, BlockLists& lists) {
  lists.set_wanted(page, false);
  ring_.push(0, page);
  offsets_[page] = bytes_written_;
  bytes_written_ += lists.block(page).bytes;
  while (bytes_written_ - offsets_[ring_.oldest(0)] > size_bytes_) drop(ring_.oldest(0), lists);
}

}  // namespace arcsweep::zfs
