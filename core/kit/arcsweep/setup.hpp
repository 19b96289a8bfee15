#pragma once

#include <cstdint>
#include <span>

#include <arcsweep/ledger.hpp>
#include <arcsweep/parameter.hpp>

namespace arcsweep {

// What a policy is built from. Read what you need in the constructor: the settings do not outlive it.
struct Setup : Scale {
  const Settings& settings;

  // What the source called each page. Hash these and not page numbers, which differ between two imports of a
  // trace. They stay valid throughout the replay.
  [[nodiscard]] std::span<const std::uint64_t> keys() const {
    detail::require(!page_keys.empty(), "it read the keys without declaring needs_keys");
    return page_keys;
  }

  // The rest is the program's.
  detail::Books& books;
  std::span<const std::uint64_t> page_keys;
  std::span<const std::uint8_t> priorities;  // By page, if the point is priced and the trace has none.
  double rate = 0;
};

}  // namespace arcsweep
