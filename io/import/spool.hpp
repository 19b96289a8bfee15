#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

namespace arcsweep {

// A temporary file beside `neighbour`, made when first written. It has no name, so not even a kill leaves it.
class ScratchFile {
 public:
  explicit ScratchFile(std::filesystem::path neighbour) : neighbour_(std::move(neighbour)) {}
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  void write(std::uint64_t offset, std::span<const std::byte> bytes);
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path neighbour_;
  int descriptor_ = -1;
};

// A sequence that may be longer than memory: all but its tail is in a scratch file.
template <class Item>
class Spool {
 public:
  static constexpr std::size_t block_items = 8192;

  explicit Spool(const std::filesystem::path& neighbour) : file_(neighbour) {}

  [[nodiscard]] std::uint64_t size() const { return written_ + tail_.size(); }

  void push_back(const Item& item) {
    if (tail_.size() == block_items) {
      file_.write(written_ * sizeof(Item), std::as_bytes(std::span(tail_)));
      written_ += tail_.size();
      tail_.clear();
    }
    tail_.push_back(item);
  }

  // The latest item pushed, which can still be changed.
  Item& back() { return tail_.back(); }

  void truncate(std::uint64_t size) {
    written_ = std::min(written_, size);
    tail_.resize(size - written_);
  }

  // Up to `most` items from `first` on, and at least one. They may be put in `buffer`.
  std::span<const Item> read(std::uint64_t first, std::uint64_t most, std::vector<Item>& buffer) const {
    if (first >= written_) return std::span(tail_).subspan(first - written_, std::min(most, size() - first));
    buffer.resize(std::min<std::uint64_t>({most, written_ - first, block_items}));
    file_.read(first * sizeof(Item), std::as_writable_bytes(std::span(buffer)));
    return buffer;
  }

 private:
  ScratchFile file_;
  std::uint64_t written_ = 0;
  std::vector<Item> tail_;
};

}  // namespace arcsweep
