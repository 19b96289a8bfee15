#pragma once

#include <array>

#include "io/formats/read.hpp"
#include "io/formats/table.hpp"

namespace arcsweep {

// Formats whose fields are fixed.
std::vector<TextFormat> block_formats();
std::vector<TextFormat> object_formats();
TextFormat blkparse_format();
TextFormat ms_etw_format();

// One key a line.
TableFormat keys_table(const Lines& lines, const ReadSettings& settings);
bool looks_like_keys(const Lines& lines);
// How many of a file's first keys are really its title and header. Throws if that cannot be told.
std::size_t header_rows_among(const std::vector<std::string>& keys, const Lines& lines);

// Any delimited text.
TableFormat csv_table(const Lines& lines, const ReadSettings& settings);
// Whether a header names such roles and nothing else.
bool has_header_of_roles(const Lines& lines);

}  // namespace arcsweep
