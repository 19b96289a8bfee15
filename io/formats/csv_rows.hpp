#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/formats/dialects.hpp"
#include "io/formats/text_format.hpp"

namespace arcsweep {

// By role, from 0. Only a key or a size has several.
using ColumnIndexes = std::map<std::string, std::vector<std::size_t>>;

// The format of rows with these columns. It refers to `settings`.
TextFormat csv_format(const ColumnIndexes& columns, char separator, const Dialect& dialect,
                      const ReadSettings& settings);

}  // namespace arcsweep
