#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/formats/shape.hpp"

// What the names in a csv header say about the roles of its columns.
namespace arcsweep {

using ColumnNames = std::map<std::string, std::string>;  // By role.
using Header = std::vector<std::string>;

// Spelled exactly so; or else so but for letter case and punctuation.
std::vector<std::size_t> columns_named(const Header& header, std::string_view name);

// The roles that the header names; none unless they describe a request.
ColumnNames roles_in(const Header& header);
// Whether it has roles' own names and nothing else.
bool has_only_roles(const Header& header);

// For roles that are not `taken`, the other columns whose names or contents suggest them.
ColumnNames likely_roles(const Header& header, const ColumnNames& taken, const Shape& shape);

// Whether a column of offsets is named as one of sectors.
bool names_sectors(std::string_view name);

// "key=id,op=3", safe to paste into a shell.
std::string spelled_columns(const ColumnNames& names);

}  // namespace arcsweep
