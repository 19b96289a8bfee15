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
// stale bit. Each of the list's `bounds` lengths has a cursor. A length may grow only by what is pushed.
template <std::size_t bounds>
class RecencyList {
 public:
  explicit RecencyList(std::uint64_t positions) : members_(positions) {}

  [[nodiscard]] Bits window(Position first) const { return members_.window(first); }

  [[nodiscard]] bool has(Position position) const { return members_.has(position); }

  void prefetch(Position position) const { members_.prefetch(position); }

  // Adds `count` positions, at most 64 and later than all before.
  void push(Position first, std::int64_t count) {
    members_.add(first, first_bits(count));
    size_ += count;
  }

  void push(Position position) {
    members_.add(position);
    ++size_;
  }

  // The same for any positions of a word.
  void push_bits(Position word_start, Bits bits) {
    members_.add(word_start, bits);
    size_ += std::popcount(bits);
  }

  // Takes out `count` members in a row, which `outside` has just placed on one side of every bound.
  void remove(Position first, std::int64_t count) {
    members_.remove(first, first_bits(count));
    size_ -= count;
    for (RecencyCursor& cursor : cursors_) cursor.note_removal(first, count);
  }

  // Makes `count` members in a row, which no cursor has passed, the newest.
  void renew(Position from, Position to, std::int64_t count) {
    members_.remove(from, first_bits(count));
    members_.add(to, first_bits(count));
  }

  void renew_if(bool wanted, Position from, Position to) {
    members_.flip_if(wanted, from);
    members_.flip_if(wanted, to);
  }

  // Moves a cursor as far as it can go at this time. No member before the result is among the newest
  // `length`.
  std::int64_t catch_up(std::size_t bound, std::int64_t length, Position now) {
    cursors_[bound].advance(members_, size_ - length, now);
    return cursors_[bound].position();
  }

  [[nodiscard]] RecencyCursor cursor(std::size_t bound) const { return cursors_[bound]; }

  // Members from the result on stay among the newest `length` to the end of now's word, since an access takes
  // at most one out of those. `margin` starts as a copy of a cursor, and may count too few.
  std::int64_t safe_from(RecencyCursor& margin, std::int64_t length, Position now) const {
    margin.advance(members_, size_ - length + window_length, now);
    return margin.position() + window_length;
  }

  // Whether the cursor alone shows that a member is among the newest `length`.
  [[nodiscard]] bool well_within(std::size_t bound, Position member, std::int64_t length) const {
    const RecencyCursor& cursor = cursors_[bound];
    return member / window_length > cursor.word &&
           cursor.before + std::popcount(members_.word(cursor.word)) >= size_ - length;
  }

  // Whether the cursor alone shows that a member is outside the bound.
  [[nodiscard]] bool passed(std::size_t bound, Position member) const {
    return cursors_[bound].passed(member);
  }

  // If the member `first` is among the newest `length`, 0 or less. Otherwise a number of positions from it
  // on, at least 1 and not always all, in which no member is.
  std::int64_t outside(std::size_t bound, Position first, std::int64_t length) {
    return cursors_[bound].outside(members_, size_ - length, first);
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
  PositionSet members_;
  std::int64_t size_ = 0;  // Stale members included.
  std::array<RecencyCursor, bounds> cursors_{};
};

}  // namespace arcsweep
