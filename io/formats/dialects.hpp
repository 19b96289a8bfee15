#pragma once

#include <span>

#include "io/formats/operations.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {

// A format that is csv with a known header.
struct Dialect {
  std::string_view name = "csv";
  // As --columns spells them. The header must have them all, but for those that end in a question mark.
  std::string_view columns;
  std::uint64_t time_unit_ns = second;
  UsualOperations operations;
  bool empty_read_misses = false;  // A read with 0 in its first column of sizes found no value.
};

// A format with several headers has an entry for each.
std::span<const Dialect> dialects();

}  // namespace arcsweep
