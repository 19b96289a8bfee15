#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/point.hpp"
#include "core/result.hpp"
#include "io/store/store.hpp"

// Between points with their results, and rows.
namespace arcsweep {

// A hash of everything that can change a point's result.
struct PointId {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  [[nodiscard]] std::string hex() const;
  auto operator<=>(const PointId&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here.
};

PointId hash_text(std::string_view text);

// The point as its row states it, at the scale of the whole trace even if this is a sample.
Point stated_point(const PointSpec& spec, const TraceSummary& trace);
// The point to replay: the same, unless the trace is a sample. Both throw ParameterError.
Point resolve_point(const PointSpec& spec, const TraceSummary& trace);
// `point` is the one to replay.
PointId point_id(const TraceSummary& trace, const PointSpec& spec, const Point& point);

// "p_max=c/3 delta=log": the parameters that differ from their defaults, as spelled.
std::string settings_text(const PointSpec& spec, const Point& point, const TraceShape& trace);

// What says which row a result goes to.
struct RowKey {
  std::string_view trace_name;
  const TraceSummary& trace;
  const PointSpec& spec;
  const Point& point;
  PointId id;
};

// On a sample, the row holds the stated point and the estimates for it.
RowIndex put_result(Store& store, const RowKey& key, const Result& result);

// Of a row that is ok.
Result stored_result(const Store& store, RowIndex row);

}  // namespace arcsweep
