#include "io/import/key_table.hpp"

#include <algorithm>
#include <array>

namespace arcsweep {

void KeyTable::grow() {
  // Fourfold while that costs little memory. Then by 1.6: at most 37 bytes a key.
  constexpr std::size_t few_slots = std::size_t{1} << 18;
  constexpr std::size_t slots_at_once = 512;
  constexpr std::size_t slots_between_releases = std::size_t{1} << 17;
  const std::size_t size = slots_.size();
  ZeroedArray<Entry> old =
      std::exchange(slots_, ZeroedArray<Entry>(size < few_slots ? size * 4 : size / 5 * 8));
  std::array<Entry, slots_at_once> taken{};
  for (std::size_t first = 0; first < size; first += slots_at_once) {
    // Without a branch: whether a slot is free cannot be predicted.
    std::size_t count = 0;
    for (const Entry& entry : std::span(&old[first], std::min(slots_at_once, size - first))) {
      taken[count] = entry;
      count += entry.ordinal != 0 ? 1 : 0;
    }
    for (const Entry& entry : std::span(taken).first(count))
      slot_for(entry.space, entry.address, hash(entry.space, entry.address)) = entry;
    if (first % slots_between_releases == 0) old.release_before(first);
  }
}

ZeroedArray<KeyTable::Entry> KeyTable::entries() && {
  std::size_t count = 0;
  for (const Entry entry : slots_) {
    slots_[count] = entry;
    count += entry.ordinal != 0 ? 1 : 0;
  }
  slots_.shrink(count);
  return std::move(slots_);
}

}  // namespace arcsweep
