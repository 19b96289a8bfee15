// The ARC of OpenZFS, from 2.1 on, for data blocks, with its L2ARC. It descends from Megiddo and Modha, "ARC:
// A Self-Tuning, Low Overhead Replacement Cache", FAST 2003. docs/zfs.md has the rules and what they leave
// out.
#include <algorithm>
#include <array>

#include <arcsweep/errors.hpp>
#include <arcsweep/policy.hpp>
#include <fmt/format.h>

#include "core/policies/zfs/balance.hpp"
#include "core/policies/zfs/l2arc.hpp"
#include "core/policies/zfs/resize.hpp"

namespace arcsweep {
namespace zfs {
namespace {

template <class Balance>
class ZfsArc {
 public:
  explicit ZfsArc(const Setup& setup)
      : c_bytes_(setup.size_bytes),
        bytes_per_unit_(setup.size_bytes / setup.size),
        min_time_ns_(setup.settings.nanoseconds("min_time")),
        hold_ns_(setup.settings.nanoseconds("hold")),
        resizes_(resolve_resizes(setup.settings.text("resize"), setup.trace.accesses, c_bytes_)),
        l2_(setup),
        lists_(setup.trace.footprint, l2_.present()),
        balance_(c_bytes_, setup.settings.text("version")) {
    resizes_.push_back({no_position});
  }

  void access(const TimedAccess& access, Ledger& ledger) {
    advance_clock(access.time_ns);
    l2_.feed(now_ns_, c_bytes_, lists_);
    while (resizes_[next_resize_].position == access.position)
      resize(resizes_[next_resize_++].size_bytes, ledger);
    if (access.write && l2_.holds(access.page)) l2_.drop(access.page, lists_);
    if (lists_.resident(access.page)) {
      hit(access.page);
      ledger.hit(access);
    } else if (miss(access.page, std::max<std::uint64_t>(1, access.bytes), ledger)) {
      ledger.insert(access);
    } else {
      ledger.bypass(access);
    }
    balance_.trim_ghosts(lists_);
  }

  [[nodiscard]] std::vector<std::int64_t> extras() const {
    return {hits_[mru],
            hits_[mfu],
            hits_[mru_ghost],
            hits_[mfu_ghost],
            l2_hits_,
            static_cast<std::int64_t>(l2_.bytes_written()),
            static_cast<std::int64_t>(l2_.header_bytes()),
            lock_skips_,
            lock_bypasses_,
            late_accesses_};
  }

  [[nodiscard]] double target() const {
    return balance_.mru_target(bytes_left(c_bytes_, l2_.header_bytes())) /
           static_cast<double>(bytes_per_unit_);
  }

 private:
  // The clock never steps back, so a list's locked blocks are always those nearest to its head.
  void advance_clock(std::int64_t time_ns) {
    if (time_ns < static_cast<std::int64_t>(now_ns_)) {
      ++late_accesses_;
    } else {
      now_ns_ = static_cast<std::uint64_t>(time_ns);
    }
  }

  void hit(Page page) {
    const List list = lists_.list_of(page);
    ++hits_[list];
    Block block = lists_.remove(page);
    block.locked_until_ns = now_ns_ + hold_ns_;
    lists_.push(now_ns_ - block.stamp_ns > min_time_ns_ ? mfu : list, block);
  }

  // False for a bypass, which leaves the ARC as it was.
  bool miss(Page page, std::uint64_t bytes, Ledger& ledger) {
    if (l2_.holds(page)) ++l2_hits_;
    const std::uint64_t room_bytes = bytes_left(c_bytes_, l2_.header_bytes_without(page));
    if (bytes > room_bytes) return false;
    const std::uint64_t keep_bytes = room_bytes - bytes;
    if (locked_bytes() > keep_bytes) {
      ++lock_bypasses_;
      return false;
    }
    const List ghosts = lists_.list_of(page);
    if (ghosts != no_list) {
      ++hits_[ghosts];
      balance_.ghost_hit(ghosts, lists_.block(page).bytes, lists_);
      lists_.remove(page);
    }
    if (lists_.resident_bytes() > keep_bytes) {
      balance_.before_making_room(lists_);
      evict_down_to(keep_bytes, balance_.mru_target(room_bytes), ledger);
    }
    lists_.push(ghosts == no_list ? mru : mfu,
                {page, l2_.wants(page, bytes), bytes, now_ns_, now_ns_ + hold_ns_});
    l2_.note_insertion(page);
    return true;
  }

  void resize(std::uint64_t c_bytes, Ledger& ledger) {
    c_bytes_ = c_bytes;
    balance_.resize(c_bytes);
    const std::uint64_t room_bytes = bytes_left(c_bytes, l2_.header_bytes());
    evict_down_to(std::max(room_bytes, locked_bytes()), balance_.mru_target(room_bytes), ledger);
    balance_.trim_ghosts(lists_);
  }

  std::uint64_t locked_bytes() {
    return lists_.resident_bytes() - lists_.unlocked_bytes(mru, now_ns_) -
           lists_.unlocked_bytes(mfu, now_ns_);
  }

  // No more than `keep_bytes` may be locked.
  void evict_down_to(std::uint64_t keep_bytes, double mru_target, Ledger& ledger) {
    while (lists_.resident_bytes() > keep_bytes) {
      List list = static_cast<double>(lists_.bytes(mru)) > mru_target ? mru : mfu;
      if (lists_.unlocked_bytes(list, now_ns_) == 0) {
        if (lists_.bytes(list) != 0) ++lock_skips_;
        list = list == mru ? mfu : mru;
      }
      const Block victim = lists_.pop(list);
      lists_.push(list == mru ? mru_ghost : mfu_ghost, {.page = victim.page, .bytes = victim.bytes});
      l2_.note_eviction(victim.page);
      ledger.evict(victim.page);
    }
  }

  std::uint64_t c_bytes_;
  std::uint64_t bytes_per_unit_;  // Of the point's size.
  std::uint64_t min_time_ns_;
  std::uint64_t hold_ns_;
  std::vector<Resize> resizes_;
  L2arc l2_;
  BlockLists lists_;
  Balance balance_;
  std::size_t next_resize_ = 0;
  std::uint64_t now_ns_ = 0;
  std::array<std::int64_t, 4> hits_{};  // By list.
  std::int64_t l2_hits_ = 0;
  std::int64_t lock_skips_ = 0;
  std::int64_t lock_bypasses_ = 0;
  std::int64_t late_accesses_ = 0;
};

detail::Rules zfs_arc_rules(const Settings& settings) {
  return settings.text("version") == "2.1" ? rules<ZfsArc<TargetBalance>>(settings)
                                           : rules<ZfsArc<ShareBalance>>(settings);
}

// Of any block, where objects have no sizes of their own.
std::uint64_t least_block_bytes(const TraceShape& trace) {
  return trace.has_sizes ? 1 : trace.access_bytes();
}

void check_zfs_arc(Settings& settings, const Scale& scale) {
  resolve_resizes(settings.text("resize"), scale.trace.accesses, scale.size_bytes);
  if (settings.whole("l2_size") == 0) return;
  for (const char* name : {"l2_size", "write_max"}) {
    if (settings.whole(name) >= least_block_bytes(scale.trace)) continue;
    throw ParameterError(name, fmt::format("{} bytes hold no block of this trace", settings.whole(name)),
                         R"(Give bytes with a unit, such as "64MiB", or a multiple of c, such as "4c".)");
  }
}

Demand zfs_arc_demand(const Settings& settings, const Scale& scale) {
  const bool has_l2 = settings.whole("l2_size") != 0;
  const std::uint64_t footprint = scale.trace.footprint;
  // A ghost list may hold a cache's worth of new ghosts before it is trimmed.
  const std::uint64_t longest = std::min(footprint, 2 * scale.size);
  return {
      static_cast<double>(scale.trace.accesses) * (has_l2 ? 90 : 45),
      BlockLists::memory_bytes(footprint, longest) + footprint * (1 + (has_l2 ? L2arc::bytes_per_page : 0))};
}

}  // namespace
}  // namespace zfs

Policy zfs_arc_policy() {
  return {
      .name = "zfs-arc",
      .summary = "The ARC of OpenZFS: sizes in bytes, locked blocks, memory pressure and an L2ARC",
      .revision = 2,
      .parameters =
          {{.name = "version",
            .kind = Kind::choice,
            .fallback = "2.2",
            .meaning = "The OpenZFS whose rules hold; 2.2 is 2.2.3 to 2.2.7. It changes no other default",
            .choices = {"2.1", "2.2", "2.2.8"}},
           {"min_time", Kind::duration, "62ms",
            "A hit moves a block to MFU only if it entered MRU longer ago than this", "0", "365d"},
           {"hold", Kind::duration, "0", "How long an access locks its block against eviction", "0", "365d"},
           {.name = "resize",
            .kind = Kind::text,
            .fallback = "none",
            .meaning = R"(The size from points of the trace on, at most c: "30%:c/2, 60%:c")",
            .normalise = zfs::normalise_resizes},
           {"l2_size", Kind::bytes, "0", "Size of the L2ARC; 0 for none"},
           {"feed_interval", Kind::duration, "1s", "Time between cycles of the L2ARC's feed", "1ms", "365d"},
           {"feed_min_interval", Kind::duration, "200ms",
            "That time, if shorter, after a cycle that used over half its budget", "1ms", "365d"},
           {"write_max", Kind::bytes, "8MiB", "A cycle's budget; from 2.2 on, at most l2_size / 4"},
           {"write_boost", Kind::bytes, "8MiB", "Added to the budget until the first eviction"},
           {"headroom", Kind::real, "2",
            "How many budgets deep a cycle looks into each list; 0 for all of it"},
           {"headroom_boost", Kind::real, "2",
            "Multiplies headroom, as the compressed ARC does; 1 without it", "1", "1e6"},
           {"mfu_only", Kind::flag, "false", "Feed the L2ARC from MFU alone"},
           {.name = "header_bytes",
            .kind = Kind::bytes,
            .fallback = "96",
            .meaning = "What each block that is only in the L2ARC takes from the ARC",
            .least = "0",
            .most = "1MiB",
            .per_object = true}},
      .counters = {{"mru_hits", "Hits in MRU"},
                   {"mfu_hits", "Hits in MFU"},
                   {"mru_ghost_hits", "Insertions of a ghost of MRU"},
                   {"mfu_ghost_hits", "Insertions of a ghost of MFU"},
                   {"l2_hits", "Reads that miss the ARC and find a copy in the L2ARC"},
                   {"l2_bytes_written", "Bytes that the feed copied to the L2ARC"},
                   {"l2_header_bytes", "What the L2ARC's headers take from the ARC at the end", true},
                   {"lock_skips",
                    "Evictions that passed over a list of locked blocks and took from the other"},
                   {"lock_bypasses", "Bypasses because too few bytes were unlocked"},
                   {"late_accesses",
                    "Accesses timed before an earlier one, for which the clock stood still"}},
      .units = Units::bytes,
      .needs_time = true,
      .rules = zfs::zfs_arc_rules,
      .demand = zfs::zfs_arc_demand,
      .check = zfs::check_zfs_arc};
}

}  // namespace arcsweep
