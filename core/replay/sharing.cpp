#include "core/replay/sharing.hpp"

#include <array>
#include <bit>

#include "core/parts/admission.hpp"
#include "core/replay/meter.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {

const Shortcut* shortcut_of(const Point& point) {
  const bool plain = !point.in_bytes && tier_count(point) == 0 && !has_gate(point.settings);
  return plain || point.policy->rules == nullptr ? point.policy->shortcut : nullptr;
}

const Sharing* sharing_of(const Point& point) {
  const Shortcut* shortcut = shortcut_of(point);
  if (shortcut != nullptr && shortcut->sharing != nullptr) return shortcut->sharing;
  return point.policy->rules != nullptr ? &lockstep_sharing : nullptr;
}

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
  std::string key = course_key(point).append(point.policy->name).append(point.in_bytes ? " bytes " : " ");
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
  const Shortcut* shortcut = shortcut_of(point);
  const Demand own = shortcut != nullptr ? shortcut->demand(point.settings, scale_of(point, trace))
                                         : demand_per_access(point, trace);
  const Demand meter = Meter::demand(trace, point);
  return {setup_nanoseconds + own.nanoseconds + meter.nanoseconds,
          own.memory_bytes + meter.memory_bytes + timeline_bytes(point)};
}

}  // namespace arcsweep
