#pragma once

#include <functional>
#include <string>

#include "io/input/stream.hpp"

namespace arcsweep {

struct Unpacking {
  std::function<bool(const std::string& member)> wanted;  // Asked of each file in an archive.
  std::function<void(Stream& contents)> read;
};

// Peels off gzip, xz, zstd, bzip2, zip and tar, told by their signatures, and passes on each file inside:
// the stream itself if it is plain. A member is named "archive/member". Throws InputError at any damage.
void unpack(Stream& packed, const Unpacking& unpacking);

}  // namespace arcsweep
