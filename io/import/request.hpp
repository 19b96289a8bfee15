#pragma once

#include <cstdint>
#include <vector>

#include <arcsweep/random.hpp>

namespace arcsweep {

// A record, checked and in pages. Space and address together identify a page.
struct PageRequest {
  // A text key is 95 bits of its hash: the address, and a space with this bit. Other spaces are devices.
  static constexpr std::uint32_t text_space = std::uint32_t{1} << 31;

  std::uint64_t address = 0;
  std::uint64_t size_bytes = 0;  // Of an object that has a size.
  std::uint64_t time_ns = 0;     // On its file's clock; after the Sequence, signed and on the source's.
  std::uint32_t space = 0;
  std::uint32_t pages = 0;  // 0 if it is no access, and only bears on its object's lifetime.
  std::uint32_t ttl_seconds = 0;
  std::uint8_t priority = 0;
  bool write = false;
  bool deletes = false;
  bool size_unknown = false;
};
static_assert(sizeof(PageRequest) == 40);

using Requests = std::vector<PageRequest>;

// The key that a trace stores. Keys seed priorities, miss times and samples, which should differ between the
// same offsets of two devices.
constexpr std::uint64_t stored_key(std::uint32_t space, std::uint64_t address) {
  const bool later_device = space != 0 && space < PageRequest::text_space;
  return address + (later_device ? Random(space).next() : 0);
}

// How many items ahead a loop asks for the memory that it will need.
inline constexpr std::size_t import_lookahead = 24;

}  // namespace arcsweep
