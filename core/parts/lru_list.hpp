#pragma once

#include "core/replay/stretch.hpp"

namespace arcsweep {

// One LRU cache that serves stretches.
class LruList {
 public:
  LruList(const Trace& trace, const Point& point)
      : c_(static_cast<std::int64_t>(point.size)), list_(trace.shape.accesses) {}

  [[nodiscard]] std::int64_t room() const { return c_ - resident_; }

  void prefetch(Position position) const { list_.prefetch(position); }

  // Whether the stretch's pages are resident; shortens it to those that are alike.
  bool holds(Stretch& stretch) { return holds_stretch(list_, resident_, stretch); }

  void hit(const Stretch& stretch, Tally& tally) {
    list_.remove(stretch.previous, stretch.length);
    list_.push(stretch.position, stretch.length);
    tally.hit(stretch);
  }

  void insert(const Stretch& stretch, Tally& tally) {
    list_.push(stretch.position, stretch.length);
    resident_ = std::min(resident_ + stretch.length, c_);
    tally.insert(stretch);
  }

  [[nodiscard]] Reading read(const Tally& tally) const {
    return tally.read(resident_,
                      [&](const PositionSet& dirty) { return list_.count_shared(0, resident_, dirty); });
  }

 private:
  std::int64_t c_;
  std::int64_t resident_ = 0;
  RecencyList<1> list_;
};

}  // namespace arcsweep
