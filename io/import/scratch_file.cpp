#include "io/import/scratch_file.hpp"

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

namespace arcsweep {

bool write_fully(int descriptor, std::uint64_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t done = ::pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) return false;
    bytes = bytes.subspan(done);
    offset += done;
  }
  return true;
}

ScratchFile::~ScratchFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void ScratchFile::fail() const {
  const std::error_code error(errno, std::generic_category());
  throw std::system_error(error, "cannot use a temporary file beside " + neighbour_.string());
}

void ScratchFile::create() {
  const std::filesystem::path folder = std::filesystem::absolute(neighbour_).parent_path();
  descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor_ >= 0) return;
  // Network file systems lack O_TMPFILE.
  std::string name = (folder / ".import-XXXXXX").string();
  descriptor_ = ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail();
  ::unlink(name.c_str());
}

std::uint64_t ScratchFile::append(std::span<const std::byte> bytes) {
  if (descriptor_ < 0) create();
  if (!write_fully(descriptor_, size_, bytes)) fail();
  return std::exchange(size_, size_ + bytes.size());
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
