#pragma once

#include "io/formats/table.hpp"

// One key a line.
namespace arcsweep {

TableFormat keys_table(const Lines& lines, const ReadSettings& settings);
bool looks_like_keys(const Lines& lines);
// How many of a file's first keys are really its title and header. Throws if that cannot be told.
std::size_t header_rows_among(const std::vector<std::string>& keys, const Lines& lines);

}  // namespace arcsweep
