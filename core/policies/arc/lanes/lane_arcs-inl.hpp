#if defined(ARCSWEEP_LANE_ARCS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ARCSWEEP_LANE_ARCS_INL
#undef ARCSWEEP_LANE_ARCS_INL
#else
#define ARCSWEEP_LANE_ARCS_INL
#endif

#include <algorithm>
#include <vector>

#include "core/policies/arc/lanes/arc_lanes.hpp"
#include "core/policies/arc/lanes/lanes-inl.hpp"
#include "core/policies/arc/stretches/arc_rules.hpp"

HWY_BEFORE_NAMESPACE();
namespace arcsweep::HWY_NAMESPACE {

// One value for each lane.
struct alignas(64) ByLane {
  std::int32_t lane[most_lanes] = {};

  [[nodiscard]] Lanes at(std::size_t first) const { return load(lane + first); }
  void set(std::size_t first, Lanes lanes) { store(lanes, lane + first); }
  void add(std::size_t first, Lanes lanes) { set(first, at(first) + lanes); }
};

// The lengths and targets of an ARC cache in each lane. Spare lanes repeat the last point.
struct LaneArcs {
  explicit LaneArcs(std::span<const Point> points) : lanes((points.size() + width - 1) / width * width) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Point& point = points[std::min(lane, points.size() - 1)];
      const ArcLimits limits(point.settings, point.size);
      targets.emplace_back(limits);
      c.lane[lane] = static_cast<std::int32_t>(limits.c);
      l1_max.lane[lane] = static_cast<std::int32_t>(limits.l1_max);
      t1_kept.lane[lane] = static_cast<std::int32_t>(targets.back().t1_kept());
    }
  }

  [[nodiscard]] ArcLengths<Lanes> at(std::size_t i) const {
    return {c.at(i), l1_max.at(i), t1.at(i), t2.at(i), l1.at(i), l2.at(i)};
  }

  void set(std::size_t i, const ArcLengths<Lanes>& lengths) {
    t1.set(i, lengths.t1);
    t2.set(i, lengths.t2);
    l1.set(i, lengths.l1);
    l2.set(i, lengths.l2);
  }

  void miss_everywhere(std::int64_t count) {
    for (std::size_t i = 0; i < lanes; i += width) {
      ArcLengths<Lanes> arc = at(i);
      arc.miss(all(count), t1_kept.at(i));
      set(i, arc);
    }
  }

  // Ghost hits are few and each lane has its own step function, so they are served lane by lane.
  [[nodiscard]] ArcTarget::Lengths of_lane(std::size_t lane) const {
    return {c.lane[lane], l1_max.lane[lane], t1.lane[lane], t2.lane[lane], l1.lane[lane], l2.lane[lane]};
  }

  void set_lane(std::size_t lane, const ArcTarget::Lengths& arc) {
    t1.lane[lane] = static_cast<std::int32_t>(arc.t1);
    t2.lane[lane] = static_cast<std::int32_t>(arc.t2);
    l1.lane[lane] = static_cast<std::int32_t>(arc.l1);
    l2.lane[lane] = static_cast<std::int32_t>(arc.l2);
    t1_kept.lane[lane] = static_cast<std::int32_t>(targets[lane].t1_kept());
  }

  ByLane c, l1_max, t1, t2, l1, l2, t1_kept;
  std::size_t lanes;
  std::vector<ArcTarget> targets;
};

}  // namespace arcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
