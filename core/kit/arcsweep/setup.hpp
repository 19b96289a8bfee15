#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <arcsweep/ledger.hpp>
#include <arcsweep/parameter.hpp>

namespace arcsweep {

namespace detail {
class History;

// Points that share a pass build the same arrays in the same order, and interleave them.
struct SharedArrays {
  struct Array {
    std::size_t turn;  // How many its point had built before.
    const void* type;
    std::size_t entries;
    std::shared_ptr<void> memory;
  };

  std::size_t points = 1;
  std::size_t point = 0;  // The one being built,
  std::size_t turn = 0;   // and how many arrays it has so far.
  std::vector<Array> arrays;
};

}  // namespace detail

// What a policy is built from. Read what you need in the constructor: it is not valid afterwards.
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
  detail::SharedArrays& shared;
  detail::History* history = nullptr;
};

}  // namespace arcsweep
