#include "io/atomic_file.hpp"

#include <cerrno>
#include <random>
#include <system_error>

#include <arcsweep/errors.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

namespace arcsweep {
namespace {

// Returns the error number, or 0.
int sync_path(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  return error;
}

// A new file has nothing to copy, and some file systems keep no modes.
void copy_access(const std::filesystem::path& from, const std::filesystem::path& to, mode_t also) {
  struct stat old {};
  if (::stat(from.c_str(), &old) != 0 || !S_ISREG(old.st_mode)) return;
  // What the old group might do must not pass to another.
  if (::chown(to.c_str(), old.st_uid, old.st_gid) != 0 && ::chown(to.c_str(), ::geteuid(), old.st_gid) != 0)
    old.st_mode &= ~S_IRWXG | (old.st_mode << 3);
  ::chmod(to.c_str(), (old.st_mode & 0777) | also);
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path target)
    // Random, since process ids repeat across the nodes that share a folder.
    : target_(std::move(target)),
      draft_(fmt::format("{}.{:08x}.tmp", target_.string(), std::random_device{}())) {
  const int descriptor = ::open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor >= 0) {
    ::close(descriptor);
    copy_access(target_, draft_, S_IRUSR | S_IWUSR);
    return;
  }
  const std::error_code error(errno, std::generic_category());
  if (error.value() == ENOSPC || error.value() == EDQUOT)
    throw std::system_error(error, "cannot write " + target_.string());
  throw InputError({target_.string()}, "cannot write there: " + error.message(),
                   "Choose a folder that exists and that you may write to.");
}

AtomicFile::~AtomicFile() {
  std::error_code ignored;
  std::filesystem::remove(draft_, ignored);
}

void AtomicFile::commit() {
  copy_access(target_, draft_, 0);
  if (const int error = sync_path(draft_)) {
    throw std::system_error(error, std::generic_category(), "cannot write " + target_.string());
  }
  std::filesystem::rename(draft_, target_);
  // Some network file systems cannot sync a folder; the rename is atomic there all the same.
  sync_path(std::filesystem::absolute(target_).parent_path());
}

}  // namespace arcsweep
