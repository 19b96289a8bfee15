#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>

namespace arcsweep {

// A view of unsigned numbers in the machine's byte order, each 1, 2, 4 or 8 bytes wide. With a
// stride above the width, they are one field of an array of records.
class TraceColumn {
 public:
  TraceColumn() = default;
  TraceColumn(const void* first, std::size_t size, std::size_t width, std::size_t stride)
      : first_(static_cast<const std::byte*>(first)), size_(size), width_(width), stride_(stride) {}
  template <class Number>
  explicit TraceColumn(std::span<const Number> numbers)
      : TraceColumn(numbers.data(), numbers.size(), sizeof(Number), sizeof(Number)) {}

  [[nodiscard]] const std::byte* data() const { return first_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::uint64_t bytes() const { return size_ * width_; }

  [[nodiscard]] std::uint64_t operator[](std::size_t index) const {
    return by_width([&]<class Stored>(Stored number) -> std::uint64_t {
      std::memcpy(&number, first_ + index * stride_, sizeof number);
      return number;
    });
  }

  // Widens or narrows the numbers from `first` on. For the four unsigned types.
  template <class Number>
  void read(std::size_t first, std::span<Number> numbers) const;
  // As read, but a number of all ones stays so.
  void read_positions(std::size_t first, std::span<std::uint64_t> positions) const;
  void gather(const std::uint32_t* indices, std::span<std::uint64_t> numbers) const;

 private:
  // Calls `work` with a zero of the stored type.
  template <class Work>
  std::invoke_result_t<Work, std::uint8_t> by_width(Work work) const {
    if (width_ == 4) return work(std::uint32_t{});
    if (width_ == 2) return work(std::uint16_t{});
    return width_ == 1 ? work(std::uint8_t{}) : work(std::uint64_t{});
  }

  const std::byte* first_ = nullptr;
  std::size_t size_ = 0;
  std::size_t width_ = 1;
  std::size_t stride_ = 1;
};

}  // namespace arcsweep
