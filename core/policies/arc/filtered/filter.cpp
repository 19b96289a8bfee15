#include "core/policies/arc/filtered/filter.hpp"

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

namespace arcsweep {

std::vector<Parameter> filter_parameters() {
  return {{"filter_min", Kind::amount, "0.1c", "Least, and first, target length of the filter; above 0"},
          {"filter_max", Kind::amount, "0.9c", "Greatest target length of the filter; below c"},
          {"fill_first", Kind::flag, "true", "Let every miss in until the cache is full"}};
}

void check_filter(Settings& settings, const Scale& scale) {
  const double least = settings.number("filter_min");
  const double most = settings.number("filter_max");
  const auto c = static_cast<double>(scale.size);
  if (least > 0 && least <= most && most < c) return;
  throw ParameterError(
      most >= c ? "filter_max" : "filter_min",
      fmt::format("the filter's range, {} to {}, is out of order at c = {}", least, most, scale.size),
      "Give values with 0 < filter_min <= filter_max < c.");
}

Filter::Filter(const Trace& trace, const Point& point)
    : fill_first_(point.settings.flag("fill_first")),
      exact_(static_cast<double>(point.size), point.settings.number("filter_min"),
             point.settings.number("filter_max")),
      list_(trace.shape.accesses) {
  const bool long_runs = trace.shape.has_long_runs();
  if (long_runs && BoundedFilterTarget::suits(exact_)) bounded_.emplace(exact_);
}

std::uint64_t Filter::bytes(const TraceShape& trace) {
  const std::uint64_t logged = std::min<std::uint64_t>(trace.accesses, BoundedFilterTarget::longest_log);
  return PositionSet::bytes(trace.accesses) + 2 * logged * sizeof(std::int64_t);
}

}  // namespace arcsweep
