#pragma once

#include <chrono>
#include <filesystem>
#include <future>
#include <optional>
#include <string>

#include "io/descriptor.hpp"

namespace arcsweep {

// The right to write a file, held through "<file>.lock".
//
// The kernel's lock on that file ends with its process. But NFS and Lustre can be mounted with locks that
// fail, or that silently hold on one node only. So the file also names its holder, who rewrites it several
// times a lease; where the kernel cannot vouch that the holder is gone, a newcomer watches the file for one
// lease.
class FileLock {
 public:
  static constexpr std::chrono::milliseconds default_lease{10'000};

  // Takes the lock unless another has it, and then removes the drafts of `target` that a killed writer left.
  // Throws InputError if the folder cannot be written.
  explicit FileLock(const std::filesystem::path& target, std::chrono::milliseconds lease = default_lease);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  [[nodiscard]] bool taken() const { return renewing_.valid(); }
  // Whether it is still ours. On a mount without locks, another may take over while this process is
  // suspended.
  [[nodiscard]] bool held() const;
  // "process 4711 on node12", or empty.
  [[nodiscard]] std::string holder() const;
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  enum class KernelLock { ours, others, unsupported };

  KernelLock lock_file(const std::filesystem::path& target);
  void renew_until(const std::future<void>& released, std::chrono::milliseconds interval) const;

  std::filesystem::path path_;
  std::string claim_;
  Descriptor file_;
  std::promise<void> release_;
  std::future<void> renewing_;
};

// The holder of a file's lock, if it has a living one. Disturbs no writer.
std::optional<std::string> active_writer(const std::filesystem::path& target);

}  // namespace arcsweep
