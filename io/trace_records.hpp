#pragma once

#include <cstdint>

#include "core/trace.hpp"

// The records of a trace of format 1, over which every content hash is taken.
namespace arcsweep {

// Consecutive accesses of one kind to consecutive pages whose previous accesses were consecutive too.
// The k-th of them is to page + k, last seen at previous + k. This is also the layout on disk.
struct Run {
  Position previous;  // no_position if the pages are new; otherwise previous + length <= the run's position.
  Page page;
  std::uint16_t length;  // At least 1.
  std::uint8_t write;    // 0 or 1.
  std::uint8_t priority;
};
static_assert(sizeof(Run) == 16);

// What the source called `length` pages from `page` on: key, key + 1, ...
struct KeyExtent {
  std::uint64_t key;
  Page page;
  std::uint32_t length;
};
static_assert(sizeof(KeyExtent) == 16);

}  // namespace arcsweep
