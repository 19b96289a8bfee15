#pragma once

#include <algorithm>
#include <cstdint>

#include <arcsweep/policy.hpp>

#include "core/bits/recency_list.hpp"

// The HIR blocks of LIRS's stack S. That is in order of recency and ends at the oldest LIR block, so a block
// is in it if it was used after that one, and only a bound on S needs the blocks in order. Those below the
// bottom are never pruned: being the oldest, they push no other out.
//
// For each access, `holds` comes first; `room` is what the bound leaves to HIR blocks. Unless the access is
// bypassed, `erase` follows, and `push` if the block stays HIR.
namespace arcsweep {

// Where c counts objects and nothing is turned away, a block was last used at its previous access in the
// trace.
class TracedStack {
 public:
  TracedStack(const Setup& setup, bool bounded)
      : bounded_(bounded), blocks_(bounded ? setup.trace.accesses : 0) {
    setup.history->wants_previous = true;
  }

  bool holds(Page /*page*/, std::uint64_t room, RecencyOrder& lir, const Ledger& ledger) {
    const Position last = lir.last_use(ledger);
    if (!bounded_) return lir.is_after_oldest(last, ledger);
    length_ = std::min(length_, static_cast<std::int64_t>(room));
    if (blocks_.passed(0, last - 1) || !lir.is_after_oldest(last, ledger)) return false;
    const bool is_near = RecencyOrder::now(ledger) - last <= static_cast<Position>(length_);
    if (!is_near && is_beyond_bound(last - 1)) return false;
    blocks_.remove(last - 1, 1);
    --length_;
    return true;
  }

  static void erase(Page /*page*/) {}  // Nothing is bypassed, so `holds` has done it.

  void push(const Access& /*access*/, Position now) {
    if (!bounded_) return;
    blocks_.push(now - 1);
    ++length_;
  }

 private:
  [[gnu::noinline]] bool is_beyond_bound(Position position) {
    return blocks_.outside(0, position, length_) > 0;
  }

  bool bounded_;
  std::int64_t length_ = 0;
  RecencyList<1> blocks_;
};

// Elsewhere it must keep that time itself.
class KeptStack {
 public:
  KeptStack(const Setup& setup, bool bounded)
      : blocks_(setup, bounded ? Touched::often : Touched::never),
        last_(setup, bounded ? Touched::never : Touched::often) {}

  static std::uint64_t bytes(const Scale& scale, std::uint64_t bound) {
    return bound == 0 ? scale.trace.footprint * sizeof(Position)
                      : detail::GappedQueues<Block>::bytes(scale, bound);
  }

  bool holds(Page page, std::uint64_t room, RecencyOrder& lir, const Ledger& ledger) {
    if (!last_.empty()) return lir.is_after_oldest(last_[page], ledger);
    while (blocks_.size() > room) blocks_.pop();
    found_ = blocks_.find(page);
    return found_ != nullptr && lir.is_after_oldest(found_->time, ledger);
  }

  void erase(Page page) {
    if (found_ != nullptr) blocks_.remove(page, found_->size);
  }

  void push(const Access& access, Position now) {
    if (last_.empty()) return blocks_.push_findable({access.page, access.size, now});
    last_[access.page] = now;
  }

 private:
  struct Block {
    Page page;
    std::uint64_t size;
    Position time;
  };

  detail::GappedQueues<Block> blocks_;  // With a bound,
  PageArray<Position> last_;            // and without.
  const Block* found_ = nullptr;
};

}  // namespace arcsweep
