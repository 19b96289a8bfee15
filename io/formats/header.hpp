#pragma once

#include <string>
#include <vector>

#include "io/formats/table.hpp"

// The rows above the data of a format with fixed fields, and what they say about the file.
namespace arcsweep {

// Tells a damaged first row, which must be refused, from a title or a header.
bool looks_like_data(const Row& row, const TextFormat& format);

// The columns that hold the format's fields, where a header has reordered them or added others.
struct ColumnOrder {
  std::vector<std::size_t> columns;  // Empty if the fields are in their usual places.
  std::size_t width = 0;

  // A row that does not match the header is left with no fields.
  void apply(Row& row) const;
};

struct HeaderReading {
  ColumnOrder order;
  std::string misplaced;  // Without an order: a name that the format has for another field.
  bool foreign = false;   // It names a role of csv that the format does not have there.
};

HeaderReading read_header(const Row& header, const TextFormat& format);

// " (time, id, size)"
std::string describe_fields(const TextFormat& format);

}  // namespace arcsweep
