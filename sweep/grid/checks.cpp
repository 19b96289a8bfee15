#include "sweep/grid/checks.hpp"

#include "core/point.hpp"
#include "core/quantity.hpp"
#include "core/text.hpp"

namespace arcsweep {
namespace {

// Resolves a size and a warm-up on a trace that suits any that could be right.
void resolve_on_any_trace(const std::string& size, const std::string& warmup) {
  const Policy any_policy;
  const TraceShape any_trace{.accesses = std::uint64_t{1} << 62, .footprint = no_page, .page_bytes = 1};
  resolve_point({.policy = &any_policy, .size = size, .warmup = warmup}, any_trace);
}

void check_value(const Parameter& parameter, const std::string& value) {
  const auto resolve_at = [&](std::uint64_t size) {
    resolve_settings({&parameter, 1}, {{std::string(parameter.name), value}},
                     {size, size * default_access_bytes});
  };
  // Bounds may depend on c, so a value is refused here only if it suits neither a vast cache nor a small one.
  try {
    resolve_at(std::uint64_t{1} << 40);
  } catch (const ParameterError&) {
    resolve_at(1000);
  }
}

}  // namespace

Axis size_axis(const Node& node) {
  Axis axis(node, true);
  axis.check([](const std::string& size) { resolve_on_any_trace(size, "0"); });
  return axis;
}

Axis warmup_axis(const Node& node) {
  Axis axis(node, true);
  axis.check([](const std::string& warmup) {
    if (const auto share = parse_percent(warmup); share && share->of(1) >= 1)
      throw ParameterError("warmup", warmup + " leaves none of the trace to count",
                           "Give a shorter warm-up.");
    resolve_on_any_trace("1", warmup);
  });
  return axis;
}

Axis rate_axis(const Node& node) {
  Axis axis(node, false);
  axis.check([](const std::string& rate) {
    if (const double number = parse_real(rate).value_or(0); number >= 1e-3 && number <= 1e12) return;
    throw ParameterError("rate", in_quotes(rate) + " is not a rate",
                         "Give accesses a second, from 0.001 to 1e12.");
  });
  return axis;
}

Axis parameter_axis(const Node& node, const Parameter& parameter) {
  Axis axis(node, parameter.scales() || parameter.kind == Kind::integer);
  axis.check([&](const std::string& value) { check_value(parameter, value); });
  return axis;
}

}  // namespace arcsweep
