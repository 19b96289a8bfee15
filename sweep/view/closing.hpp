#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

#include "io/store/store.hpp"

// What a run prints on standard output when it has finished.
namespace arcsweep {

enum class ClosingStyle : std::uint8_t { none, best, every_policy, json };

struct Closing {
  std::filesystem::path output;
  Measure rank_by = Measure::misses;
  ClosingStyle style = ClosingStyle::best;
};

inline constexpr std::string_view mixed_units_note =
    "Note: some of these caches are sized in bytes and others in objects; the two are never ranked together";

// `rows` are the grid's, in the store's order. Few traces get a line for each size, and many one table for
// all.
void print_closing(const Store& store, std::span<const RowIndex> rows, const Closing& closing);

}  // namespace arcsweep
