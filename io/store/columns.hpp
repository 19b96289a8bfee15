#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "io/store/table.hpp"

// Which columns a store has, and the order of its columns and rows. Both orders depend on nothing but the
// rows, so that any way to a set of rows gives the same store.
namespace arcsweep {

struct CommonColumn {
  std::string_view name;
  Role role;
  Column::Type type;
  std::string_view meaning;
};

// Those that every store has.
std::span<const CommonColumn> common_columns();

inline constexpr std::array<std::string_view, 6> role_names{"key",     "parameter", "spelling",
                                                            "counter", "derived",   "provenance"};

// The common columns, and any other in which one of the rows has a value.
std::vector<const Column*> ordered_columns(const Table& table, std::span<const RowIndex> rows);

// By trace in natural order, exact rows before estimates, then by size, policy and parameters.
std::vector<RowIndex> ordered_rows(const Table& table);
void sort_rows(const Table& table, std::vector<RowIndex>& rows);

}  // namespace arcsweep
