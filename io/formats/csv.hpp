#pragma once

#include <optional>

#include "io/formats/roles.hpp"
#include "io/formats/table.hpp"

// Delimited text whose columns the user, a header or a dialect maps to roles. Tables refer to `settings`.
namespace arcsweep {

inline constexpr std::string_view map_the_columns =
    "Map the columns to roles with --columns, by name or by number from 1: key for objects, or offset and "
    "length "
    "for blocks. Offsets and lengths are bytes and times are seconds, unless --offset-unit (512 for "
    "sectors), "
    "--length-unit or --time-unit says otherwise.";

// By `settings.columns`, or else by the header.
TableFormat csv_table(const SampledText& sample, const ReadSettings& settings);

// The dialect whose header the file has; if `named` is not empty, only one of that name, or else it throws.
std::optional<TableFormat> dialect_table(const SampledText& sample, const ReadSettings& settings,
                                         std::string_view named);

// The separator, for a file that may be no csv.
char likely_separator(const SampledText& sample, const ReadSettings& settings);
bool has_header_of_roles(const SampledText& sample, char separator);
// The row above the data, or the comment there if it is as wide. Empty if there is neither.
Header likely_header(const SampledText& sample, char separator);

}  // namespace arcsweep
