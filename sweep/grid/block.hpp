#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/point.hpp"
#include "sweep/grid/grid.hpp"

namespace arcsweep {

// The points that a grid spells for one policy on one trace: each of the policy's *settings* in each *case*,
// which is a size, a warm-up, a rate and the values of the cost model. They are numbered case by case. With
// draws or a screen, setting 0 is the defaults. The three arguments must outlive the block.
class Block {
 public:
  // Throws InputError if the two have no sizes.
  Block(const Grid& grid, const GridTrace& trace, const GridPolicy& policy);

  // A double, since a mistaken grid may have more points than an integer holds.
  [[nodiscard]] double count() const { return cases_ * settings_; }
  [[nodiscard]] std::uint64_t size() const { return static_cast<std::uint64_t>(count()); }
  [[nodiscard]] std::uint64_t settings() const { return static_cast<std::uint64_t>(settings_); }
  [[nodiscard]] std::uint64_t setting_of(std::uint64_t point) const { return point % settings(); }
  [[nodiscard]] std::uint64_t case_of(std::uint64_t point) const { return point / settings(); }
  [[nodiscard]] const GridPolicy& policy() const { return *policy_; }
  // Whether a setting that the policy refuses is to be passed over.
  [[nodiscard]] bool drawn() const { return policy_->draws.has_value(); }

  // Safe to call from several threads at once.
  [[nodiscard]] PointSpec operator[](std::uint64_t point) const;
  [[nodiscard]] std::string size_of(std::uint64_t point) const { return (*this)[point].size; }
  // The line that gives a point its value of a parameter, "sizes" or "warmup"; else the block's.
  [[nodiscard]] Location where(std::uint64_t point, std::string_view key) const;

 private:
  [[nodiscard]] Spellings setting(std::uint64_t number) const;

  const Grid* grid_;
  const GridPolicy* policy_;
  std::vector<const Axis*> case_axes_;
  std::vector<const Axis*> setting_axes_;
  bool shares_of_bytes_;
  std::uint64_t added_defaults_ = 0;
  double cases_ = 1;
  double settings_ = 1;
};

}  // namespace arcsweep
