#pragma once

#include <array>
#include <cstdint>
#include <cstring>

namespace arcsweep {

// For each of up to 16 children of a tree's node, the items under the children before it: one cache line. It
// is searched and updated without a branch, in the 128-bit vectors that every x86-64 and ARM64 processor has.
class alignas(64) ChildStarts {
 public:
  static constexpr unsigned children = 16;
  static constexpr std::uint32_t most_items = 5U << 28;

  ChildStarts() { starts_.fill(absent); }

  [[nodiscard]] bool has(unsigned child) const { return starts_[child] <= most_items; }
  [[nodiscard]] std::uint32_t operator[](unsigned child) const { return starts_[child]; }
  void set(unsigned child, std::uint32_t start) { starts_[child] = start; }
  void drop(unsigned child) { starts_[child] = absent; }

  // An empty child starts where the next one does, so it is the last child to start by `rank`.
  [[nodiscard]] unsigned child_holding(std::uint32_t rank) const {
    const auto later = [&](unsigned first) { return load(&starts_[first]) > rank; };
    auto sum = (later(0) + later(4)) + (later(8) + later(12));  // A true comparison is -1.
    sum += __builtin_shufflevector(sum, sum, 2, 3, 0, 1);
    sum += __builtin_shufflevector(sum, sum, 1, 0, 3, 2);
    return children - 1 + static_cast<unsigned>(sum[0]);
  }

  // The child has gained or lost an item.
  template <int change>
  void recount(unsigned child) {
    const std::uint32_t* later = &step[children - 1 - child];
#pragma GCC unroll 4
    for (unsigned first = 0; first < children; first += 4) {
      *reinterpret_cast<Quad*>(&starts_[first]) += static_cast<std::uint32_t>(change) * load(later + first);
    }
  }

 private:
  using Quad [[gnu::vector_size(16)]] = std::uint32_t;

  // It is counted up and down with the others, but by no more than most_items.
  static constexpr std::uint32_t absent = 2 * most_items + 1;
  static constexpr std::array<std::uint32_t, 32> step{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                                      1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

  static Quad load(const std::uint32_t* numbers) {
    Quad quad;
    std::memcpy(&quad, numbers, sizeof quad);
    return quad;
  }

  std::array<std::uint32_t, children> starts_;
};

}  // namespace arcsweep
