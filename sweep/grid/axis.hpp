#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "sweep/grid/range.hpp"

namespace arcsweep {

inline constexpr std::uint64_t most_points = 10'000'000;

// The values that a key takes: one, a range, or a list of both. Ranges are never expanded in memory.
class Axis {
 public:
  // Throws InputError. `whole` and `drawn` are as for Range.
  Axis(const Node& node, bool whole, bool drawn = false);
  // For a key that the grid leaves out.
  Axis(const std::string& name, const std::string& value) : Axis({.name = name, .text = value}, false) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::string operator[](std::uint64_t index) const;
  [[nodiscard]] const Location& where(std::uint64_t index) const { return part_of(index).where; }
  [[nodiscard]] bool varies() const { return size_ > 1 || open_range(parts_.front()) != nullptr; }
  // The value at a fraction from 0 up to 1. An open range is as likely as each listed value.
  [[nodiscard]] std::string draw(double fraction) const;

  // Calls `check` on each listed value and on the ends of each range, and gives its errors their line.
  void check(const std::function<void(const std::string&)>& check) const;

 private:
  struct Part {
    std::uint64_t first_index;
    std::variant<std::string, Range> values;
    Location where;
  };

  static const Range* open_range(const Part& part);
  void add(const Node& node, bool whole, bool drawn);
  [[nodiscard]] const Part& part_of(std::uint64_t index) const;

  std::string name_;
  std::vector<Part> parts_;
  std::uint64_t size_ = 0;
};

// Throws InputError if there are more than most_points.
void check_point_count(double points, const Location& where);

}  // namespace arcsweep
