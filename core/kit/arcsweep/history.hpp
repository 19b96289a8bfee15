#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>

#include <arcsweep/basics.hpp>
#include <arcsweep/large_vector.hpp>

namespace arcsweep::detail {

// The trace's past, which all points of a pass share: which accesses have been followed by another to their
// page. It is up to date until the accesses that were last sifted.
class History {
 public:
  // Reads the trace's pages once more, from its start.
  class Reader {
   public:
    virtual ~Reader() = default;
    virtual std::span<const Page> next() = 0;
  };

  explicit History(std::uint64_t accesses) : accesses_(accesses), repeated_(accesses / 64 + 1) {}
  virtual ~History() = default;

  [[nodiscard]] virtual std::unique_ptr<Reader> read() const = 0;

  // A bit for each position from this one to the next multiple of 64.
  [[nodiscard]] std::uint64_t repeated_from(Position position) const {
    return repeated_[position / 64] >> position % 64;
  }

  void note_repeats(std::span<const Position> previous) {
    for (const Position position : previous) {
      const Position bit = std::min(position, accesses_);  // A new page sets the spare bit.
      repeated_[bit / 64] |= 1ULL << bit % 64;
    }
  }

 private:
  std::uint64_t accesses_;
  LargeVector<unsigned long long> repeated_;
};

}  // namespace arcsweep::detail
