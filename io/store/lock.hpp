#pragma once

#include <chrono>
#include <filesystem>

#include "io/file_lock.hpp"

namespace arcsweep {

// The right to write a store and its journal.
class StoreLock {
 public:
  static constexpr std::chrono::milliseconds default_lease = FileLock::default_lease;

  // Throws InputError if another process writes the store, or if its folder cannot be written.
  explicit StoreLock(const std::filesystem::path& store, std::chrono::milliseconds lease = default_lease);

  // Call before replacing the store. Throws if another writer has taken over.
  void verify() const;

 private:
  FileLock lock_;
};

}  // namespace arcsweep
