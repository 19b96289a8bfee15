#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/formats/record.hpp"
#include "io/input/lines.hpp"
#include "io/input/row.hpp"

// What all text formats share: separators, titles, headers and bad rows.
namespace arcsweep {

// Throws an InputError without a location at a bad row. It may remember earlier rows.
using RowParser = std::function<Record(const Row&)>;
using SampleRows = std::vector<std::vector<std::string>>;

struct TextFormat {
  std::string_view name;
  Layout layout;
  // In order, with commas between. Each is a list of the names that a header may give it: "size|bytes".
  std::string_view fields;
  std::size_t least_fields = 1;
  std::size_t most_fields = Row::most_fields;
  RowParser parse;
  // Given that these rows parse, whether they can be of no other kind. By default, yes.
  std::function<bool(const SampleRows&)> is_certain;
};

// A format, and how one file spells it.
struct TableFormat {
  TextFormat format;
  char separator = ',';
  // How many rows are above the data. If unknown: those that neither parse nor look like data.
  std::optional<std::size_t> header_rows;
};

// How well the first lines of a file suit a format.
struct Fit {
  char separator = ',';
  std::size_t good_rows = 0;
  std::size_t bad_rows = 0;
  bool certain = false;

  [[nodiscard]] bool plausible() const { return good_rows > 0 && good_rows >= bad_rows; }
};

// With the separator that suits it best.
Fit fit_of(const TextFormat& format, const Lines& lines);

void read_table(Lines& lines, const TableFormat& table, RecordSink& sink);

// Throws if a spreadsheet has rounded a number in the sample, which is then the fault to mend first.
void refuse_rounded_sample(const Lines& lines);

// Whether nearly every row's number in `field` is at least the one before, and at most `step` more.
bool mostly_rises(const SampleRows& rows, std::size_t field, double step);

}  // namespace arcsweep
