#pragma once

#include "io/input/stream.hpp"

namespace arcsweep {

enum class Codec { gzip, bzip2, xz, zstd, lz4 };

// The result reads from `packed`, which may be several files joined with cat. It throws a PackingError unless
// each of them is whole, its checksum holds, and nothing but zeros follows the last.
Stream decompressed(Stream& packed, Codec codec);

}  // namespace arcsweep
