#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include <arcsweep/position_set.hpp>

namespace arcsweep::detail {

// The positions that are not in a set.
struct Complement {
  const PositionSet& set;

  [[nodiscard]] Bits word(std::size_t index) const { return ~set.word(index); }
};

// Follows the end of a list whose members are positions, and whose oldest are evicted by mere counting. It
// catches up by popcount, and only when asked. `members.word(index)` gives the list's bits.
struct RecencyCursor {
  std::size_t word = 0;
  std::int64_t before = 0;  // The members in earlier words, all of them evicted.

  [[nodiscard]] std::int64_t position() const { return static_cast<std::int64_t>(word) * window_length; }
  [[nodiscard]] bool passed(Position member) const { return member / window_length < word; }
  void note_removal(Position first, std::int64_t count) { before -= passed(first) ? count : 0; }

  // Moves on while all members of a word are among the oldest `evicted`. Returns whether it got to the word
  // of `limit`.
  template <class Members>
  bool advance(const Members& members, std::int64_t evicted, Position limit) {
    RecencyCursor moved = *this;
    for (; moved.word < limit / window_length; ++moved.word) {
      const std::int64_t through = moved.before + std::popcount(members.word(moved.word));
      if (through > evicted) break;
      moved.before = through;
    }
    *this = moved;
    return word >= limit / window_length;
  }

  // 0 or less unless the member `first` is among the oldest `evicted`. Then a number of positions from it on,
  // at least 1 and not always all, in which all members are.
  template <class Members>
  std::int64_t outside(const Members& members, std::int64_t evicted, Position first) {
    if (passed(first)) return position() - static_cast<std::int64_t>(first);
    if (!advance(members, evicted, first)) return 0;
    const Bits earlier = (Bits{1} << first % window_length) - 1;
    return evicted - before - std::popcount(members.word(word) & earlier);
  }
};

}  // namespace arcsweep::detail
