#pragma once

#include <span>

#include "io/store/table.hpp"
#include "sweep/view/overview.hpp"

// What --json prints.
namespace arcsweep {

// An array with an object a row; a missing value is null.
void print_json(std::span<const Column* const> columns, std::span<const RowIndex> rows);
void print_json(const StoreOverview& overview);

}  // namespace arcsweep
