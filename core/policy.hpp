#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "core/parameter.hpp"

namespace arcsweep {

class Cache;
struct Setup;
struct Sharing;

struct CounterInfo {
  std::string_view name;
  std::string_view meaning;
  bool level = false;  // A reading at the end, not a sum: the warm-up is not subtracted.
};

// What a point takes, roughly. Time orders the work; memory must not be underestimated.
struct Demand {
  double nanoseconds = 0;
  std::uint64_t memory_bytes = 0;
};

// All that the rest of the program knows of a policy.
struct Policy {
  std::string_view name;
  std::string_view summary;
  int revision = 1;  // Raise it when a change alters results: stored points then run again.
  std::vector<Parameter> parameters;
  std::vector<CounterInfo> counters;  // Beyond those that every policy has.
  bool counts_bytes = false;
  bool needs_time = false;

  std::unique_ptr<Cache> (*make)(const Setup& setup) = nullptr;
  Demand (*demand)(const Settings& settings, const Scale& scale) = nullptr;

  // The rest is optional.
  // Checks what single bounds cannot, throwing ParameterError, and may round values up.
  void (*check)(Settings& settings, const Scale& scale) = nullptr;
  // The number of tiers of a point that has tiers or reads priorities, else 0. Such a point is always priced.
  std::size_t (*tiers)(const Settings& settings) = nullptr;
  // Checks the point against the number of priorities that its accesses have; throws ParameterError.
  void (*check_priorities)(const Settings& settings, std::size_t priorities) = nullptr;
  // Maps settings that must behave alike to one of them, so that such points run once.
  void (*simplify)(Settings& settings) = nullptr;
  // How several points cost less together.
  const Sharing* sharing = nullptr;
};

// The registry, in the manual's order.
std::span<const Policy> policies();

// By name, in any letter case; throws InputError with the nearest name.
const Policy& find_policy(std::string_view name);

}  // namespace arcsweep
