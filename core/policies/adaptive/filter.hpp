#pragma once

#include <algorithm>
#include <vector>

#include "core/parameter.hpp"
#include "core/replay/stretch.hpp"

namespace arcsweep {

// filter_min, filter_max and fill_first.
std::vector<Parameter> filter_parameters();
void check_filter(Settings& settings, const Scale& scale);

// LARC's filter: the pages that lately bypassed the cache, in an LRU list whose target length t falls with
// each hit and rises with each miss.
class Filter {
 public:
  explicit Filter(const Setup& setup)
      : c_(static_cast<double>(setup.size)),
        least_(setup.settings.number("filter_min")),
        most_(setup.settings.number("filter_max")),
        fill_first_(setup.settings.flag("fill_first")),
        t_(least_),
        list_(setup.trace.shape.accesses) {}

  [[nodiscard]] std::int64_t filter_hits() const { return filter_hits_; }

  void reset() {
    t_ = least_;
    length_ = 0;
  }

  void hit(const Stretch& stretch) {
    double t = t_;
    for (std::int64_t n = stretch.length; n > 0 && t > least_; --n) t -= c_ / (c_ - t);
    t_ = std::max(t, least_);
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
      miss<true>(stretch.length);
      return false;
    }
    miss<false>(stretch.length);
    return true;
  }

 private:
  // A bypass adds an id and drops one if the list is then longer than t; so the list grows only up to t.
  template <bool bypass>
  void miss(std::int64_t n) {
    double t = t_;
    std::int64_t length = length_;
    for (; n > 0 && (t += c_ / t) < most_; --n) {
      if (bypass) length += length < static_cast<std::int64_t>(t) ? 1 : 0;
    }
    t_ = n > 0 ? most_ : t;
    if (bypass) length_ = std::max(length, std::min(length + n, static_cast<std::int64_t>(most_)));
  }

  double c_;
  double least_;
  double most_;
  bool fill_first_;
  double t_;
  std::int64_t length_ = 0;
  std::int64_t filter_hits_ = 0;
  RecencyList<1> list_;
};

}  // namespace arcsweep
