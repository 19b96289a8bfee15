#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "io/import/packed_block.hpp"

namespace arcsweep {

// A sequence that may be longer than memory: all but its tail is packed in a scratch file. Many threads may
// read it while none writes.
template <class Item>
class Spool {
 public:
  static constexpr std::size_t usual_block_items = 8192;

  explicit Spool(const std::filesystem::path& neighbour)
      : Spool(std::make_shared<ScratchFile>(neighbour), usual_block_items) {}
  // Many spools may share a file, if one thread fills them all.
  Spool(std::shared_ptr<ScratchFile> file, std::size_t block_items)
      : file_(std::move(file)), block_items_(block_items) {}

  [[nodiscard]] std::uint64_t size() const { return written() + filled_; }

  void push_back(const Item& item) {
    if (filled_ == room_) make_room();
    tail_[filled_++] = item;
  }

  // Pushes `make(0)` to `make(count - 1)`, in a tighter loop.
  template <class Make>
  [[gnu::always_inline]] void append(std::size_t count, Make make) {
    for (std::size_t index = 0; index < count;) {
      if (filled_ == room_) make_room();
      const std::size_t end = std::min(count, index + room_ - filled_);
      Item* place = &tail_[filled_];
      filled_ += end - index;
#pragma GCC unroll 2
      for (; index < end; ++index) *place++ = make(index);
    }
  }

  // Up to `most` items from `first` on, and at least one. They may be put in `buffer`.
  std::span<const Item> read(std::uint64_t first, std::uint64_t most, std::vector<Item>& buffer) const {
    if (first >= written())
      return std::span(tail_).subspan(first - written(), std::min(most, size() - first));
    const std::size_t skipped = first % block_items_;
    buffer.resize(std::min<std::uint64_t>(most, block_items_ - skipped));
    Block::read(*file_, offsets_[first / block_items_], block_items_, skipped,
                std::as_writable_bytes(std::span(buffer)));
    return buffer;
  }

  // Calls `visit(items, index of the first)` for each block in turn.
  template <class Visit>
  void for_blocks(Visit visit) const {
    std::vector<Item> buffer;
    for (std::uint64_t first = 0; first < size(); first += block_items_)
      visit(read(first, block_items_, buffer), first);
  }

 private:
  static constexpr std::size_t word_bytes = sizeof(std::uint64_t);
  using Block = PackedBlock<sizeof(Item) / word_bytes>;
  static_assert(std::has_unique_object_representations_v<Item> && sizeof(Item) % word_bytes == 0);

  [[nodiscard]] std::uint64_t written() const { return offsets_.size() * block_items_; }

  [[gnu::noinline]] void make_room() {
    if (room_ < block_items_) {
      room_ = std::min(block_items_, 8 * room_ + 128);
      return tail_.resize(room_);
    }
    offsets_.push_back(Block::append(*file_, std::as_bytes(std::span(tail_))));
    filled_ = 0;
  }

  std::shared_ptr<ScratchFile> file_;
  std::size_t block_items_;
  std::vector<std::uint64_t> offsets_;
  std::vector<Item> tail_;
  std::size_t room_ = 0;
  std::size_t filled_ = 0;
};

}  // namespace arcsweep
