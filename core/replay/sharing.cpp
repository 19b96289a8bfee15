#include "core/replay/sharing.hpp"

#include <array>
#include <bit>

#include "core/replay/meter.hpp"

namespace arcsweep {

void append_key(std::string& key, const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    key.append(*text).push_back('\0');
  } else {
    const auto bytes = std::bit_cast<std::array<char, sizeof(double)>>(std::get<double>(value));
    key.append(bytes.data(), bytes.size());
  }
}

std::string course_key(const Point& point) {
  return std::to_string(point.warmup) + ' ' + std::to_string(point.timeline) + ' ';
}

std::string behaviour_key(const Point& point) {
  Settings settings = point.settings;
  if (point.policy->simplify != nullptr) point.policy->simplify(settings);
  std::string key = course_key(point).append(point.policy->name).append(" ");
  append_key(key, static_cast<double>(point.size));
  append_key(key, point.rate);
  for (const Value& value : settings.values()) append_key(key, value);
  if (point.cost) {
    for (const Value& value : point.cost->values()) append_key(key, value);
  }
  return key;
}

Demand single_demand(const Point& point, const TraceShape& trace) {
  constexpr double setup_nanoseconds = 5'000;
  const Demand own = point.policy->demand(
      point.settings, {point.size, size_in_bytes(*point.policy, point.size, trace), trace});
  const Demand meter = Meter::demand(trace, point);
  return {setup_nanoseconds + own.nanoseconds + meter.nanoseconds,
          own.memory_bytes + meter.memory_bytes + timeline_bytes(point)};
}

}  // namespace arcsweep
