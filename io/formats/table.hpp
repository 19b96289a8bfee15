#pragma once

#include "io/formats/header.hpp"
#include "io/formats/probe.hpp"

// What all text formats share: separators, titles, headers and bad rows.
namespace arcsweep {

// A format, and how one file spells it.
struct TableFormat {
  TextFormat format;
  char separator = ',';
  Top top;
  std::size_t usual_width = Row::most_fields;  // Wider rows are read, but remarked on.
};

// How well the first lines of a file suit a format.
struct Fit {
  TableFormat table;
  std::size_t good_rows = 0;
  std::size_t bad_rows = 0;
  bool certain = false;

  [[nodiscard]] bool plausible() const { return good_rows > 0 && good_rows >= bad_rows; }
};

// With the separator that suits it best.
Fit fit_of(TextFormat format, const SampledText& sample, const ReadSettings& settings);
Fit fit_of(TableFormat table, const SampledText& sample);

// What reading the sample gives.
Probe probe_of(const TableFormat& table, const SampledText& sample);

void read_table(Lines& lines, const TableFormat& table, RecordSink& sink, Remarks& remarks);

// Throws if a spreadsheet has rounded a number in the sample, which is then the fault to mend first.
void refuse_rounded_sample(const Lines& lines);

}  // namespace arcsweep
