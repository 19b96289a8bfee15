#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/point.hpp"
#include "core/replay/segment.hpp"
#include "core/result.hpp"

namespace arcsweep {

struct Sharing;

// The requests' own bytes, which count where objects have sizes.
struct Weights {
  std::uint64_t missed_bytes = 0;
  std::uint64_t written_bytes = 0;  // Of insertions and write hits.
};

// Counts since the start of the trace, leaving out `accesses` and `writes`.
struct Reading {
  Counters counters;
  Weights weights;
  std::vector<std::int64_t> extras;  // In the order of Policy::counters.
};

// What can be read off one or more caches that replay a trace side by side.
class Gauges {
 public:
  virtual ~Gauges() = default;
  [[nodiscard]] virtual std::size_t size() const { return 1; }
  // Asked twice a replay, so it may be slow.
  [[nodiscard]] virtual std::vector<Reading> read() const = 0;
  // Sets `hits` to those since the start of the trace, and `p` and `state` if the policy has them.
  virtual void sample(std::span<Sample> samples) const = 0;
};

// For each access of a segment: 0 for a miss, or 1 + the tier that hit. It starts as zeros, and is null
// unless the point is priced.
using HitLog = std::uint8_t*;

// What replays a trace, with one virtual call per segment.
class Cache : public Gauges {
 public:
  // The next segment ends here at the latest.
  [[nodiscard]] virtual Position next_stop() const { return no_position; }

  // Throws if the point fails.
  virtual void replay(const Segment& segment, HitLog log) = 0;
};

// A way to replay a policy other than access by access. Where the policy has rules too, it takes only the
// plain case: objects, no tiers and no admission. The trace outlives the cache; the point need not.
struct Shortcut {
  std::unique_ptr<Cache> (*make)(const Trace& trace, const Point& point);
  Demand (*demand)(const Settings& settings, const Scale& scale);
  const Sharing* sharing = nullptr;  // How several points cost less together.
  Needs needs{.previous = true};
};

template <class C>
std::unique_ptr<Cache> make_cache(const Trace& trace, const Point& point) {
  return std::make_unique<C>(trace, point);
}

// Null if the point goes access by access.
const Shortcut* shortcut_of(const Point& point);

}  // namespace arcsweep
