#pragma once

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

  // Adds numbers to the column, one Pen at a time. As a local variable it stays in registers.
  class Pen {
   public:
    explicit Pen(ColumnWriter& writer)
        : writer_(writer), next_(writer.next_), end_(writer.end_), width_(writer.width_) {}
    Pen(const Pen&) = delete;
    Pen& operator=(const Pen&) = delete;
    ~Pen() { writer_.next_ = next_; }

    // Keeps its low bytes.
    void push(std::uint64_t number) {
      std::memcpy(next_, &number, sizeof number);
      next_ += width_;
      if (next_ == end_) next_ = writer_.flush(next_);
    }

   private:
    ColumnWriter& writer_;
    std::byte* next_;
    const std::byte* end_;
    std::size_t width_;
  };

  void push(std::uint64_t number) { Pen(*this).push(number); }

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
  std::uint64_t offset_ = 0;  // In the file, of the buffer.
  std::uint64_t end_offset_ = 0;
  std::uint64_t synced_offset_ = 0;
  Digest digest_;
  std::vector<std::byte> buffer_;
  std::byte* next_;
  std::byte* end_;
};

}  // namespace arcsweep
