#pragma once

#include <string_view>
#include <vector>

#include "io/store/table.hpp"

namespace arcsweep {

// Throws InputError with the nearest name.
const Column& named_column(const Table& table, std::string_view name);

// Keeps the rows that meet a condition of --where, such as "policy=arc,lru", "size>=1000" or "p_max=c/3".
// Throws InputError.
void keep_rows_where(const Table& table, std::string_view condition, std::vector<RowIndex>& rows);

}  // namespace arcsweep
