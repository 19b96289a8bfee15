#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "io/digest.hpp"
#include "io/hdf5.hpp"

namespace arcsweep {

// Fills one contiguous dataset, in order. Only making it calls HDF5: the numbers go straight to their place
// in the file, so any thread may write them, and none waits for the library's lock.
class alignas(64) ColumnWriter {  // Threads fill neighbours.
 public:
  ColumnWriter(hdf5::File& file, std::string shown_as, std::string name, std::uint64_t size,
               std::size_t width);

  // Keeps its low bytes.
  void push(std::uint64_t number) {
    std::memcpy(next_, &number, sizeof number);
    next_ += width_;
    if (next_ == end_) next_ = flush(next_);
  }

  // Pushes `make(0)` to `make(count - 1)`, in a tighter loop.
  template <class Make>
  [[gnu::always_inline]] void append(std::size_t count, Make make) {
    const std::size_t width = width_;
    for (std::size_t index = 0; index < count;) {
      std::byte* next = next_;
      const std::size_t end = std::min(count, index + static_cast<std::size_t>(end_ - next) / width);
#pragma GCC unroll 4
      for (; index < end; ++index, next += width) {
        const auto number = static_cast<std::uint64_t>(make(index));
        std::memcpy(next, &number, sizeof number);
      }
      next_ = next == end_ ? flush(next) : next;
    }
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  // Returns its checksum.
  std::string finish();

 private:
  // Writes the buffer up to `end`, and returns its start.
  std::byte* flush(const std::byte* end);

  std::string shown_as_;
  std::string name_;
  int descriptor_;
  std::size_t width_;
  bool is_large_;
  std::uint64_t offset_ = 0;  // In the file, of the buffer.
  std::uint64_t end_offset_ = 0;
  std::uint64_t synced_offset_ = 0;
  Digest digest_;
  std::vector<std::byte> buffer_;
  std::byte* next_;
  std::byte* end_;
};

}  // namespace arcsweep
