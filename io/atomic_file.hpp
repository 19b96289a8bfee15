#pragma once

#include <filesystem>

namespace arcsweep {

// A file that is written beside its target and takes the target's place only when whole. Readers see the
// old file or the new one, whenever the writer dies. It keeps the old one's mode, and its owner and group if
// it may.
class AtomicFile {
 public:
  // Throws InputError if the target's folder cannot be written.
  explicit AtomicFile(std::filesystem::path target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  // Exists, empty; write and close it, then commit.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }
  void commit();

 private:
  std::filesystem::path target_;
  std::filesystem::path draft_;
};

}  // namespace arcsweep
