#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include <arcsweep/parameter.hpp>

namespace arcsweep {

namespace detail {
struct Rules;
}
struct PolicySource;
struct Shortcut;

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

// For a policy that takes about so long an access, and keeps so much for each page of the trace when it
// counts objects. Sizes in bytes take as much again.
template <int nanoseconds_per_access, int bytes_per_page>
Demand per_access_demand(const Settings& /*settings*/, const Scale& scale) {
  return {static_cast<double>(scale.trace.accesses) * nanoseconds_per_access,
          scale.trace.footprint * bytes_per_page * (scale.in_bytes ? 3 : 1)};
}

// How many pages can take up so much room, in the cache's unit.
inline std::uint64_t most_pages_in(std::uint64_t room, const Scale& scale) {
  return scale.in_bytes || room > scale.trace.footprint ? scale.trace.footprint : room;
}

// What c may count on a trace whose objects have sizes.
enum class Units : std::uint8_t {
  objects,
  objects_or_bytes,
  bytes,  // Such a policy is also shown the objects that are larger than c, and takes no admission.
};

// All that the rest of the program knows of a policy.
struct Policy {
  std::string_view name;
  std::string_view summary;
  int revision = 1;  // Raise it when a change alters results: stored points then run again.
  std::vector<Parameter> parameters;
  std::vector<CounterInfo> counters;  // Beyond those that every policy has.
  Units units = Units::objects;
  bool needs_time = false;  // It takes a TimedAccess.
  bool needs_keys = false;  // It reads Setup::keys().

  detail::Rules (*rules)(const Settings& settings) = nullptr;  // rules<P>
  Demand (*demand)(const Settings& settings, const Scale& scale) = per_access_demand<50, 64>;
  // Checks what single bounds cannot, throwing ParameterError, and may round values up.
  void (*check)(Settings& settings, const Scale& scale) = nullptr;
  // Maps settings that must behave alike to one of them, so that such points run once.
  void (*simplify)(Settings& settings) = nullptr;

  // The rest is the program's.
  // The number of tiers of a point that has tiers or reads priorities, else 0. Such a point is always priced.
  std::size_t (*tiers)(const Settings& settings) = nullptr;
  // Checks the point against the number of priorities that its accesses have; throws ParameterError.
  void (*check_priorities)(const Settings& settings, std::size_t priorities) = nullptr;
  // A faster way than access by access, or for some policies the only one.
  const Shortcut* shortcut = nullptr;
  const PolicySource* source = nullptr;  // Of a user's policy.
};

}  // namespace arcsweep
