#pragma once

#include <span>
#include <string>

#include "core/replay/batch.hpp"
#include "core/replay/cache.hpp"

namespace arcsweep {

// A way to replay many points of a policy for less than their sum.
struct Sharing {
  Method method;
  std::size_t most_points;
  // Points can be replayed together if this is the same for them, and not empty. It must cover their warm-up
  // and timeline, as course_key does. Points are ordered by size before they are cut into batches.
  std::string (*family)(const Point& point, const TraceShape& trace);
  // Of so many points of a family, none of which behave the same.
  Demand (*demand)(const Point& largest, std::size_t points, const TraceShape& trace);
  // Finishes each point, unless the host abandons them. If it throws, it must have finished none.
  void (*replay)(const Trace& trace, std::span<const Point> points, BatchHost& host);
};

// Null if the point can share no pass.
const Sharing* sharing_of(const Point& point);

// Keys are bytes to compare, not text to read.
std::string course_key(const Point& point);
void append_key(std::string& key, const Value& value);
// Equal for points on one trace that are sure to have the same result.
std::string behaviour_key(const Point& point);

// A point's samples are held twice while its result is made.
inline std::uint64_t timeline_bytes(const Point& point) { return 2 * sizeof(Sample) * point.timeline; }

// What a point takes when it is replayed alone.
Demand single_demand(const Point& point, const TraceShape& trace);

}  // namespace arcsweep
