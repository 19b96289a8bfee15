#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/policy.hpp"
#include "sweep/grid/axis.hpp"

namespace arcsweep {

inline constexpr std::uint64_t most_draws = 100'000;

// The values of the axes that have only one. With these alone, a policy has its defaults for the rest.
Spellings fixed_values(std::span<const Axis> axes);

// Distinct settings, spread evenly over some axes by Sobol's sequence. The first is the defaults. Asking for
// more keeps the earlier ones, and the order of the axes plays no part.
class Draws {
 public:
  // Gives fewer than `count` if the axes have no more that the policy takes. Throws InputError at `where` if
  // it takes none.
  Draws(const Policy& policy, std::span<const Axis> axes, std::uint64_t count, std::uint64_t seed,
        const Location& where);

  [[nodiscard]] std::uint64_t size() const { return settings_.size(); }
  [[nodiscard]] const Spellings& operator[](std::uint64_t number) const { return settings_[number]; }
  // The combinations that the policy refuses at any size, in whose place others were drawn.
  [[nodiscard]] std::uint64_t passed_over() const { return passed_over_; }

 private:
  std::vector<Spellings> settings_;
  std::uint64_t passed_over_ = 0;
};

}  // namespace arcsweep
