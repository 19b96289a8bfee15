#pragma once

#include <cstdint>

#include <arcsweep/gapped_queues.hpp>
#include <arcsweep/recency_cursor.hpp>

namespace arcsweep {
namespace detail {

// Ghosts that all have one size need no queue, only their turns: they are the latest so many that were not
// removed. Forgetting the oldest then costs nothing.
class CountedGhosts {
 public:
  CountedGhosts(const Setup& setup, bool used)
      : turns_(setup, used ? Touched::often : Touched::never),
        removed_(used ? setup.trace.accesses : 0),
        most_turns_(setup.trace.accesses) {}

  static bool suit(const Scale& scale) { return !scale.in_bytes && scale.trace.accesses <= UINT32_MAX; }

  void push(Page page, std::uint64_t capacity) {
    require(pushed_ < most_turns_, "it made more ghosts than there are accesses");
    turns_[page] = static_cast<std::uint32_t>(++pushed_);
    length_ += length_ < capacity ? 1 : 0;
  }

  [[nodiscard]] bool contains(Page page) const {
    const Position turn = turns_[page];
    return !end_.passed(turn) && (pushed_ - turn < length_ || is_within(turn));
  }

  void remove(Page page) {
    removed_.add(turns_[page]);
    turns_[page] = 0;
    ++gaps_;
    --length_;
  }

 private:
  [[nodiscard, gnu::noinline]] bool is_within(Position turn) const {
    const std::uint64_t forgotten = 1 + pushed_ - gaps_ - length_;
    return end_.outside(Complement{removed_}, static_cast<std::int64_t>(forgotten), turn) <= 0;
  }

  PageArray<std::uint32_t> turns_;  // Turn 0 is that of no ghost, and counts as forgotten.
  PositionSet removed_;
  mutable RecencyCursor end_;
  std::uint64_t most_turns_;
  std::uint64_t pushed_ = 0;
  std::uint64_t gaps_ = 0;
  std::uint64_t length_ = 0;
};

}  // namespace detail

// Remembers the latest pages to be evicted, as many as fit its capacity.
class GhostQueue {
 public:
  // At worst.
  static std::uint64_t bytes(const Scale& scale, std::uint64_t capacity) {
    if (!detail::CountedGhosts::suit(scale)) return Queued::bytes(scale, capacity);
    return scale.trace.footprint * sizeof(std::uint32_t) + detail::PositionSet::bytes(scale.trace.accesses);
  }

  GhostQueue(const Setup& setup, std::uint64_t capacity)
      : capacity_(capacity),
        counts_(detail::CountedGhosts::suit(setup)),
        counted_(setup, counts_),
        queued_(setup, counts_ ? Touched::never : Touched::often) {}

  // For a page that has just been evicted. The oldest make room for it, unless it is larger than the
  // capacity.
  void push(Page page, const Ledger& ledger) {
    if (counts_) return counted_.push(page, capacity_);
    const std::uint64_t size = ledger.size_of(page);
    if (size > capacity_) return;
    while (queued_.size() + size > capacity_) queued_.pop();
    queued_.push_findable({page, size});
  }

  [[nodiscard]] bool contains(Page page) const {
    return counts_ ? counted_.contains(page) : queued_.find(page) != nullptr;
  }

  // For a ghost that is about to be inserted.
  void remove(Page page) {
    detail::require(contains(page), "it removed a page that is no ghost");
    counts_ ? counted_.remove(page) : queued_.remove(page, queued_.find(page)->size);
  }

 private:
  using Queued = detail::GappedQueues<detail::SizedPage>;

  std::uint64_t capacity_;
  bool counts_;
  detail::CountedGhosts counted_;
  Queued queued_;
};

}  // namespace arcsweep
