#include "io/import/spool.hpp"

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include <unistd.h>

namespace arcsweep {

ScratchFile::~ScratchFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void ScratchFile::fail() const {
  const std::error_code error(errno, std::generic_category());
  throw std::system_error(error, "cannot use a temporary file beside " + neighbour_.string());
}

void ScratchFile::write(std::uint64_t offset, std::span<const std::byte> bytes) {
  if (descriptor_ < 0) {
    std::string name = (neighbour_.parent_path() / ".import-XXXXXX").string();
    descriptor_ = ::mkstemp(name.data());
    if (descriptor_ < 0) fail();
    ::unlink(name.c_str());
  }
  while (!bytes.empty()) {
    const ssize_t done = ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) fail();
    bytes = bytes.subspan(done);
    offset += done;
  }
}

void ScratchFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    errno = EIO;  // Stands if the file has shrunk.
    const ssize_t done = ::pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) fail();
    bytes = bytes.subspan(done);
    offset += done;
  }
}

}  // namespace arcsweep
