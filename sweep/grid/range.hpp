#pragma once

#include <cstdint>
#include <string>

#include "sweep/grid/document.hpp"

namespace arcsweep {

// { from, to, steps, scale }: evenly spaced values, spelled as a person would.
class Range {
 public:
  // `whole` says that values without a unit must be whole numbers. A range that is `drawn` from needs no
  // steps: it is then *open*, and has only its ends to list. Throws InputError.
  Range(const Node& table, bool whole, bool drawn);

  [[nodiscard]] std::uint64_t size() const { return steps_; }
  [[nodiscard]] std::string operator[](std::uint64_t step) const;
  [[nodiscard]] bool open() const { return open_; }
  // The value at a fraction of the way, from 0 up to 1.
  [[nodiscard]] std::string draw(double fraction) const;

  enum class Unit : std::uint8_t { none, percent, share, bytes, duration };

 private:
  [[nodiscard]] int digits_needed() const;
  [[nodiscard]] std::string spell(double value) const;

  std::string first_;
  std::string last_;
  double from_ = 0;
  double to_ = 0;
  std::uint64_t steps_ = 0;
  Unit unit_ = Unit::none;
  bool logarithmic_ = false;
  bool whole_;
  bool open_ = false;
  int digits_ = 0;  // Significant ones, in values between the ends.
};

}  // namespace arcsweep
