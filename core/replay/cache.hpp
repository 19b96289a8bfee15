#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/parameter.hpp"
#include "core/replay/segment.hpp"
#include "core/result.hpp"

namespace arcsweep {

// What a policy is built from. The trace and the priorities outlive the cache; the settings need not.
struct Setup {
  const Trace& trace;
  const Settings& settings;
  std::uint64_t size = 0;        // c
  std::uint64_t size_bytes = 0;  // c in bytes
  double rate = 0;
  std::span<const std::uint8_t> priorities;  // By page, if the point is priced and the trace has none.
};

// For each access of a segment: 0 for a miss, or 1 + the tier that hit. It starts as zeros, and is null
// unless hits are weighed by size or priced.
using HitLog = std::uint8_t*;

// One policy at one size, replaying one trace. There is one virtual call per segment.
class Cache {
 public:
  virtual ~Cache() = default;

  // The next segment ends here at the latest.
  [[nodiscard]] virtual Position next_stop() const { return no_position; }

  // Throws if the point fails.
  virtual void replay(const Segment& segment, HitLog log) = 0;

  // Since the start of the trace, leaving out `accesses` and `writes`. Asked twice a replay, so it may be
  // slow.
  [[nodiscard]] virtual Counters counters() const = 0;
  // Since the start of the trace, in the order of Policy::counters.
  [[nodiscard]] virtual std::vector<std::int64_t> extras() const { return {}; }
  // Sets `hits` to those since the start of the trace, and `p` and `state` if the policy has them.
  virtual void sample(Sample& sample) const = 0;
};

template <class C>
std::unique_ptr<Cache> make_cache(const Setup& setup) {
  return std::make_unique<C>(setup);
}

}  // namespace arcsweep
