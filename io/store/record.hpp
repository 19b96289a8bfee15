#pragma once

#include <span>
#include <string>
#include <string_view>

#include "io/store/store.hpp"

// What a run adds to a store, as records for its journal. Each stands on its own, and applying it twice is
// harmless.
namespace arcsweep {

std::string catalog_record(const Catalog& catalog);

// Some rows of a store, and how far its latest grid is.
std::string rows_record(const Store& store, std::span<const RowIndex> rows);

// Throws InputError, without a location, for a record that this release did not write.
void apply_record(std::string_view record, Store& store);

}  // namespace arcsweep
