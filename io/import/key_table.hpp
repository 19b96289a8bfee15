#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "io/import/zeroed_array.hpp"

namespace arcsweep {

// Numbers keys from 0 as they first appear. It is a hash table with open addressing, and not a library's,
// because its users must prefetch a slot, and it must grow without a second copy of itself.
class KeyTable {
 public:
  struct Entry {
    std::uint64_t address;
    std::uint32_t space;
    std::uint32_t ordinal;  // Its number + 1; 0 in a free slot.
  };

  [[nodiscard]] std::uint64_t size() const { return size_; }

  // The same order of keys at every size, so that growing is one sweep through both arrays.
  static std::uint64_t hash(std::uint32_t space, std::uint64_t address) {
    const std::uint64_t bits = (address + space * 0x94d049bb133111eb) * 0x9e3779b97f4a7c15;
    return (bits ^ bits >> 32) * 0xbf58476d1ce4e5b9;
  }

  // Unless it is inlined early, GCC takes it for a function without effect, and drops the call.
  [[gnu::always_inline]] void prefetch(std::uint64_t hash) const { __builtin_prefetch(home(hash)); }

  [[nodiscard]] std::optional<std::uint32_t> find(std::uint32_t space, std::uint64_t address) const {
    const Entry& slot = slot_for(space, address, hash(space, address));
    return slot.ordinal == 0 ? std::nullopt : std::optional(slot.ordinal - 1);
  }

  // A new key gets the next number. The caller sees to it that they stay below 2^32 - 1.
  std::uint32_t number(std::uint32_t space, std::uint64_t address) {
    return number(space, address, hash(space, address));
  }
  std::uint32_t number(std::uint32_t space, std::uint64_t address, std::uint64_t hash) {
    Entry& slot = slot_for(space, address, hash);
    if (const std::uint32_t ordinal = slot.ordinal; ordinal != 0) {
      // Popular keys so come to be found at once. The other is still found: all slots between are taken.
      if (&slot != home(hash)) std::swap(slot, *home(hash));
      return ordinal - 1;
    }
    slot = {address, space, static_cast<std::uint32_t>(++size_)};
    if (size_ * 10 > slots_.size() * 7) grow();
    return static_cast<std::uint32_t>(size_ - 1);
  }

  // In no order.
  ZeroedArray<Entry> entries() &&;

 private:
  [[nodiscard]] Entry* home(std::uint64_t hash) const {
    return &slots_[static_cast<std::size_t>(__uint128_t{hash} * slots_.size() >> 64)];
  }

  [[nodiscard]] Entry& slot_for(std::uint32_t space, std::uint64_t address, std::uint64_t hash) const {
    for (Entry* slot = home(hash);;) {
      if ((slot->address == address && slot->space == space) || slot->ordinal == 0) return *slot;
      if (++slot == slots_.end()) slot = slots_.begin();
    }
  }

  void grow();

  ZeroedArray<Entry> slots_{256};
  std::uint64_t size_ = 0;
};

}  // namespace arcsweep
