#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "core/bits/position_set.hpp"

namespace arcsweep {

// An LRU order with no links and no page numbers. Its members are the positions at which their pages
// entered it, so trace order is recency order.
//
// The list does not know how long it is: its owner keeps a length, and asks whether a member is among the
// newest so many. Evicting is therefore only a smaller length, and what falls off the end stays behind as a
// stale bit. Each of the list's `bounds` lengths has a cursor, which catches up with the evictions by
// popcount, and only when a look-up lands beyond it. A length may grow only by what is pushed.
template <std::size_t bounds>
class RecencyList {
 public:
  explicit RecencyList(std::uint64_t positions) : members_(positions) {}

  [[nodiscard]] Bits window(Position first) const { return members_.window(first); }

  void prefetch(Position position) const { members_.prefetch(position); }

  // Adds `count` positions, at most 64 and later than all before.
  void push(Position first, std::int64_t count) {
    members_.add(first, first_bits(count));
    size_ += count;
  }

  // Takes out `count` members in a row, which `outside` has just placed on one side of every bound.
  void remove(Position first, std::int64_t count) {
    members_.remove(first, first_bits(count));
    size_ -= count;
    for (Cursor& cursor : cursors_) cursor.before -= first / window_length < cursor.word ? count : 0;
  }

  // Makes `count` members in a row, which no cursor has passed, the newest.
  void renew(Position from, Position to, std::int64_t count) {
    members_.remove(from, first_bits(count));
    members_.add(to, first_bits(count));
  }

  // Whether the cursor alone shows that a member is among the newest `length`.
  [[nodiscard]] bool well_within(std::size_t bound, Position member, std::int64_t length) const {
    const Cursor& cursor = cursors_[bound];
    return member / window_length > cursor.word &&
           cursor.before + std::popcount(members_.word(cursor.word)) >= size_ - length;
  }

  // Whether the cursor alone shows that a member is outside the bound.
  [[nodiscard]] bool passed(std::size_t bound, Position member) const {
    return member / window_length < cursors_[bound].word;
  }

  // If the member `first` is among the newest `length`, 0 or less. Otherwise a number of positions from it
  // on, at least 1 and not always all, in which no member is.
  std::int64_t outside(std::size_t bound, Position first, std::int64_t length) {
    Cursor& cursor = cursors_[bound];
    if (passed(bound, first)) return static_cast<std::int64_t>(cursor.word * window_length - first);
    const std::int64_t evicted = size_ - length;
    for (; cursor.word < first / window_length; ++cursor.word) {
      const std::int64_t through = cursor.before + std::popcount(members_.word(cursor.word));
      if (through > evicted) return 0;
      cursor.before = through;
    }
    const Bits earlier = (Bits{1} << first % window_length) - 1;
    return evicted - cursor.before - std::popcount(members_.word(cursor.word) & earlier);
  }

  // How many of the newest `length` members are in `others` too.
  [[nodiscard]] std::uint64_t count_shared(std::size_t bound, std::int64_t length,
                                           const PositionSet& others) const {
    std::int64_t evicted = size_ - length - cursors_[bound].before;
    std::uint64_t shared = 0;
    for (std::size_t index = cursors_[bound].word; length > 0; ++index) {
      Bits word = members_.word(index);
      if (evicted >= std::popcount(word)) {
        evicted -= std::popcount(word);
        continue;
      }
      for (; evicted > 0; --evicted) word &= word - 1;
      length -= std::popcount(word);
      shared += static_cast<std::uint64_t>(std::popcount(word & others.word(index)));
    }
    return shared;
  }

 private:
  // All members in earlier words, of which there are `before`, are outside the bound.
  struct Cursor {
    std::size_t word = 0;
    std::int64_t before = 0;
  };

  PositionSet members_;
  std::int64_t size_ = 0;  // Stale members included.
  std::array<Cursor, bounds> cursors_{};
};

}  // namespace arcsweep
