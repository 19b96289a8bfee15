#pragma once

#include <cstdint>
#include <span>

#include "io/import/scratch_file.hpp"

namespace arcsweep {

// A block of rows of up to five 64-bit words, in a scratch file. Of each word it keeps only the bytes in
// which the rows differ, since writing a byte costs more than packing it.
template <std::size_t row_words>
struct PackedBlock {
  // Returns where the block is.
  static std::uint64_t append(ScratchFile& file, std::span<const std::byte> rows);

  // Fills `rows` with those from `first` on, of the `count` that the block at `offset` has.
  static void read(const ScratchFile& file, std::uint64_t offset, std::size_t count, std::size_t first,
                   std::span<std::byte> rows);
};

}  // namespace arcsweep
