#include "core/trace_column.hpp"

#include <cstring>

#include "core/bits/dispatch.hpp"

namespace arcsweep {
namespace {

template <class Stored>
Stored stored_at(const std::byte* from) {
  Stored number;
  std::memcpy(&number, from, sizeof number);
  return number;
}

template <class Stored, class Number, class Convert>
void convert_all(const std::byte* from, std::size_t stride, std::span<Number> numbers, Convert convert) {
  Number* const to = numbers.data();
  const std::size_t count = numbers.size();
  if (stride == sizeof(Stored)) {
    dispatch_bits([=] {
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) to[i] = convert(stored_at<Stored>(from + i * sizeof(Stored)));
    });
  } else {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i) to[i] = convert(stored_at<Stored>(from + i * stride));
  }
}

}  // namespace

template <class Number>
void TraceColumn::read(std::size_t first, std::span<Number> numbers) const {
  const std::byte* from = first_ + first * stride_;
  if (width_ == sizeof(Number) && stride_ == width_) {
    if (!numbers.empty()) std::memcpy(numbers.data(), from, numbers.size_bytes());
    return;
  }
  by_width([&]<class Stored>(Stored) {
    convert_all<Stored>(from, stride_, numbers, [](Stored number) { return static_cast<Number>(number); });
  });
}

template void TraceColumn::read(std::size_t, std::span<std::uint8_t>) const;
template void TraceColumn::read(std::size_t, std::span<std::uint16_t>) const;
template void TraceColumn::read(std::size_t, std::span<std::uint32_t>) const;
template void TraceColumn::read(std::size_t, std::span<std::uint64_t>) const;

void TraceColumn::read_positions(std::size_t first, std::span<std::uint64_t> positions) const {
  by_width([&]<class Stored>(Stored) {
    // All ones wraps round to 0, and back.
    convert_all<Stored>(first_ + first * stride_, stride_, positions,
                        [](Stored number) { return std::uint64_t{static_cast<Stored>(number + 1)} - 1; });
  });
}

void TraceColumn::gather(const std::uint32_t* indices, std::span<std::uint64_t> numbers) const {
  std::uint64_t* const to = numbers.data();
  by_width([first = first_, stride = stride_, count = numbers.size(), indices, to]<class Stored>(Stored) {
    for (std::size_t i = 0; i < count; ++i) to[i] = stored_at<Stored>(first + indices[i] * stride);
  });
}

}  // namespace arcsweep
