#pragma once

#include <functional>
#include <string>

#include <arcsweep/errors.hpp>

#include "io/input/stream.hpp"

namespace arcsweep {

// A fault of a file's packing, and not of what is inside.
class PackingError : public InputError {
 public:
  using InputError::InputError;
};

[[noreturn]] void refuse_damaged(const std::string& file, const std::string& cause);

struct Unpacking {
  std::function<bool(const std::string& member)> wanted;  // Asked of each file in an archive.
  std::function<void(Stream& contents)> read;
  bool own_thread = false;  // Whether a second thread unpacks while `read` runs.
};

// Peels off gzip, bzip2, xz, zstd, lz4, zip and tar, told by their signatures, and passes on each file
// inside: the stream itself if it is plain. A member is named "archive/member". Throws PackingError at any
// damage.
void unpack(Stream& packed, const Unpacking& unpacking);

}  // namespace arcsweep
