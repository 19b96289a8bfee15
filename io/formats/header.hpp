#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/formats/shape.hpp"
#include "io/formats/text_format.hpp"

// The rows above the data, and what they say about the file.
namespace arcsweep {

inline constexpr std::size_t most_header_rows = 64;

// The columns that hold the format's fields, where a header has reordered them or others were added.
struct ColumnOrder {
  std::vector<std::size_t> columns;  // Empty if the fields are in their usual order.
  std::size_t width = 0;
  bool indexed = false;  // A data frame has put its index before them.

  // A row that does not match the header is left with no fields.
  void apply(Row& row) const {
    if (indexed) row.drop_first();
    if (!columns.empty()) pick(row);
  }

 private:
  void pick(Row& row) const;
};

struct Top {
  std::size_t rows = 0;                 // Of the sample: titles, and perhaps a header.
  std::vector<std::string> names;       // The header's.
  std::optional<std::size_t> doubtful;  // The last of those rows, if it might be damaged data.
  ColumnOrder order;
  std::string misplaced;  // Without an order: a name that the format has for another field.
  bool foreign = false;   // The header names a role of csv that the format does not have there.
};

// A row that resembles the data is data, whether it parses or not. With `settled`, the user has said that all
// are.
Top top_of(const SampledText& sample, char separator, const TextFormat& format, bool settled);

// Whether a header, such as one behind a comment mark, names a role of csv that the format lacks there.
bool is_foreign_header(const std::vector<std::string>& header, const TextFormat& format);

}  // namespace arcsweep
