#if defined(ARCSWEEP_LANE_SUMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ARCSWEEP_LANE_SUMS_INL
#undef ARCSWEEP_LANE_SUMS_INL
#else
#define ARCSWEEP_LANE_SUMS_INL
#endif

#include <array>
#include <bit>
#include <limits>

#include "core/bits/position_set.hpp"
#include "core/policies/arc/lanes/lane_arcs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace arcsweep::HWY_NAMESPACE {

// A set of lanes, the first in the lowest bit.
using LaneSet = Bits;

template <class Visit>
HWY_INLINE void for_each_lane(LaneSet set, const Visit& visit) {
  for (; set != 0; set &= set - 1) visit(static_cast<std::size_t>(std::countr_zero(set)));
}

// A sum for each lane, gathered in 32 bits for as long as that is safe.
class LaneSums {
 public:
  void add_everywhere(std::uint64_t amount) { everywhere_ += amount; }

  void add(LaneSet set, std::uint64_t amount, std::size_t lanes) {
    if (amount > room_) [[unlikely]]
      return add_and_carry(set, amount);
    room_ -= amount;
    for (std::size_t i = 0; i < lanes; i += width)
      low_.add(i, only(lane_mask(set >> i), all(static_cast<std::int64_t>(amount))));
  }

  std::uint64_t operator[](std::size_t lane) const {
    return everywhere_ + carried_[lane] + static_cast<std::uint64_t>(low_.lane[lane]);
  }

 private:
  HWY_NOINLINE void add_and_carry(LaneSet set, std::uint64_t amount) {
    for (std::size_t lane = 0; lane < most_lanes; ++lane)
      carried_[lane] += static_cast<std::uint64_t>(low_.lane[lane]) + (set >> lane & 1) * amount;
    low_ = {};
    room_ = std::numeric_limits<std::int32_t>::max();
  }

  ByLane low_;
  std::array<std::uint64_t, most_lanes> carried_{};
  std::uint64_t everywhere_ = 0;
  std::uint64_t room_ = 0;
};

}  // namespace arcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
