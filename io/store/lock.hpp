#pragma once

#include <chrono>
#include <filesystem>
#include <future>
#include <optional>
#include <string>

#include "io/descriptor.hpp"

namespace arcsweep {

// The right to write a store and its journal, held through "results.h5.lock".
//
// The kernel's lock on that file ends with its process. But NFS and Lustre can be mounted with locks that
// fail, or that silently hold on one node only. So the file also names its holder, who rewrites it several
// times a lease; where the kernel cannot vouch that the holder is gone, a newcomer watches the file for one
// lease.
class StoreLock {
 public:
  static constexpr std::chrono::milliseconds default_lease{10'000};

  // Throws InputError if another process writes the store, or if its folder cannot be written.
  // Removes the drafts of the store that a killed writer left.
  explicit StoreLock(const std::filesystem::path& store, std::chrono::milliseconds lease = default_lease);
  StoreLock(const StoreLock&) = delete;
  StoreLock& operator=(const StoreLock&) = delete;
  ~StoreLock();

  // Call before replacing the store. Throws if another writer has taken over, as one may on a mount without
  // locks while this process is suspended.
  void verify() const;

 private:
  bool lock_file(const std::filesystem::path& store);
  [[nodiscard]] bool held() const;
  void renew_until(const std::future<void>& released, std::chrono::milliseconds interval) const;

  std::filesystem::path path_;
  std::string claim_;
  Descriptor file_;
  std::promise<void> release_;
  std::future<void> renewing_;
};

// "process 4711 on node12" while a run writes the store. Disturbs no writer.
std::optional<std::string> active_writer(const std::filesystem::path& store);

}  // namespace arcsweep
