#pragma once

#include <bit>
#include <cstdint>

namespace arcsweep {

// The order of up to 16 items that stay in their slots, as in Masstree (Mao, Kohler and Morris, EuroSys
// 2012). Nibble r of one word is the slot of the item of rank r; the nibbles above those in use are the free
// slots.
class SlotOrder {
 public:
  static constexpr unsigned slots = 16;

  [[nodiscard]] unsigned slot(unsigned rank) const { return (nibbles_ >> (4 * rank)) & 15; }

  [[nodiscard]] unsigned rank(unsigned slot) const {
    constexpr std::uint64_t ones = 0x1111'1111'1111'1111;
    const std::uint64_t differences = nibbles_ ^ (ones * slot);
    // The lowest nibble that borrows without having had its top bit set is the one that is zero.
    return static_cast<unsigned>(std::countr_zero((differences - ones) & ~differences & (ones * 8))) / 4;
  }

  // Gives a free slot this rank, and returns it.
  unsigned insert(unsigned rank) {
    const std::uint64_t taken = nibbles_ >> 60;
    nibbles_ = (nibbles_ & below(rank)) | ((nibbles_ & ~below(rank)) << 4) | (taken << (4 * rank));
    return static_cast<unsigned>(taken);
  }

  void remove(unsigned rank) {
    nibbles_ =
        (nibbles_ & below(rank)) | ((nibbles_ >> 4) & ~below(rank)) | (std::uint64_t{slot(rank)} << 60);
  }

 private:
  static std::uint64_t below(unsigned rank) { return (std::uint64_t{1} << (4 * rank)) - 1; }

  std::uint64_t nibbles_ = 0xfedc'ba98'7654'3210;
};

}  // namespace arcsweep
