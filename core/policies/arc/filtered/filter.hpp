#pragma once

#include <optional>
#include <vector>

#include "core/parameter.hpp"
#include "core/policies/arc/filtered/filter_target.hpp"
#include "core/replay/stretch.hpp"

namespace arcsweep {

// filter_min, filter_max and fill_first.
std::vector<Parameter> filter_parameters();
void check_filter(Settings& settings, const Scale& scale);

// LARC's filter: the pages that lately bypassed the cache, in an LRU list whose target length t falls with
// each hit and rises with each miss.
class Filter {
 public:
  Filter(const Trace& trace, const Point& point);

  static std::uint64_t bytes(const TraceShape& trace);

  [[nodiscard]] std::int64_t filter_hits() const { return filter_hits_; }

  void prefetch(Position position) const { list_.prefetch(position); }

  void reset() {
    with_target([&](auto& target) { target.set(exact_.least()); });
    length_ = 0;
  }

  void hit(const Stretch& stretch) {
    with_target([&](auto& target) { target.hit(stretch.length); });
  }

  // Whether the cache, which has `room` free pages, is to handle these misses. Shortens the stretch to those
  // that fare alike.
  bool admit(Stretch& stretch, std::int64_t room) {
    if (fill_first_ && room > 0) {
      stretch.limit(room);
    } else if (holds_stretch(list_, length_, stretch)) {
      list_.remove(stretch.previous, stretch.length);
      length_ -= stretch.length;
      filter_hits_ += stretch.length;
    } else {
      list_.push(stretch.position, stretch.length);
      with_target([&](auto& target) { length_ = target.bypass(stretch.length, length_); });
      return false;
    }
    with_target([&](auto& target) { target.miss(stretch.length); });
    return true;
  }

 private:
  template <class Use>
  void with_target(const Use& use) {
    bounded_ ? use(*bounded_) : use(exact_);
  }

  bool fill_first_;
  FilterTarget exact_;
  std::optional<BoundedFilterTarget> bounded_;  // Stands in for it where runs are long.
  std::int64_t length_ = 0;
  std::int64_t filter_hits_ = 0;
  RecencyList<1> list_;
};

}  // namespace arcsweep
