#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/parameter.hpp"
#include "core/policy.hpp"

namespace arcsweep {

inline constexpr double default_rate = 1000;

// One replay of a trace: everything but the trace that can change its result.
struct Point {
  const Policy* policy = nullptr;
  std::uint64_t size = 0;  // c, in the unit that size_unit() names.
  bool in_bytes = false;
  Settings settings;
  std::optional<Settings> cost;  // Of cost_parameters(), if the point is priced.
  double rate = 0;  // Accesses a second, where the policy needs times that the trace lacks; else 0.
  std::uint64_t warmup = 0;
  std::uint32_t timeline = 0;  // Samples to take after the warm-up, at most one an access. Changes no count.
};

// A point as the grid spells it.
struct PointSpec {
  const Policy* policy = nullptr;
  std::string size;  // "1000", "256MiB", "5%"
  Spellings parameters;
  std::optional<Spellings> cost;  // The grid's [cost] table. Tiered points are priced without one too.
  double rate = default_rate;
  std::string warmup = "0";  // "1000", "10%"
  std::uint32_t timeline = 0;
  bool shares_of_bytes = false;  // size_unit = "bytes"
};

// Throws a ParameterError that names a parameter of the policy or the cost model, "sizes" or "warmup".
Point resolve_point(const PointSpec& spec, const TraceShape& trace);

// 0 for a point without tiers.
std::size_t tier_count(const Point& point);

// "pages", "objects" or "bytes".
std::string_view size_unit(const Point& point, const TraceShape& trace);

// Its size in bytes takes default_access_bytes for objects whose sizes play no part.
Scale scale_of(const Point& point, const TraceShape& trace);

// Equal for two points on one trace exactly when they are the same row of a store. Stores keep its hash,
// so changing how it is written would run every stored point again.
std::string identity(const Point& point);

}  // namespace arcsweep
