#pragma once

#include "core/replay/single_accesses.hpp"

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

  // For single accesses. Every page is hot.
  [[nodiscard]] RecencyCursor margin() const { return list_.cursor(0); }
  Horizons horizons(RecencyCursor& margin, Position now) {
    const auto forgotten = list_.catch_up(0, resident_, now);
    return {list_.safe_from(margin, resident_, now), forgotten, forgotten};
  }
  static bool is_hot(Position /*position*/) { return true; }
  static void prefetch_hot(Position /*position*/) {}
  void pass(bool hit, Position from, Position /*now*/) { list_.lift_if(hit, hit ? from : 0); }
  void passed(Position word_start, Bits all, Bits misses) {
    list_.land(word_start, all, std::popcount(misses));
    resident_ = std::min(resident_ + std::popcount(misses), c_);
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
