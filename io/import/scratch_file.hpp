#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

namespace arcsweep {

// False, with errno set, unless all of the bytes were written.
bool write_fully(int descriptor, std::uint64_t offset, std::span<const std::byte> bytes);

// A temporary file beside `neighbour`, made when first written. It has no name, so not even a kill leaves it.
// Many threads may read it while none writes.
class ScratchFile {
 public:
  explicit ScratchFile(std::filesystem::path neighbour) : neighbour_(std::move(neighbour)) {}
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  // Returns where the bytes are.
  std::uint64_t append(std::span<const std::byte> bytes);
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;

 private:
  void create();
  [[noreturn]] void fail() const;

  std::filesystem::path neighbour_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

}  // namespace arcsweep
