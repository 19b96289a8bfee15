#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/formats/read.hpp"
#include "io/input/lines.hpp"
#include "io/input/row.hpp"

namespace arcsweep {

// Gives the sink the records of a row, or else none and an InputError without a location. It may remember
// earlier rows, so every reading of a file starts with a fresh copy.
using RowParser = std::function<void(const Row&, RecordSink&, Remarks&)>;
using SampleRows = std::vector<std::vector<std::string>>;

// For the formats with one record a row.
template <class Parse>
RowParser one_record(Parse parse) {
  return [parse](const Row& row, RecordSink& sink, Remarks& /*none*/) mutable { sink.add(parse(row)); };
}

struct TextFormat {
  std::string_view name;
  Layout layout;
  // In order, with commas between. Each is a list of the names that a header may give it: "size|bytes".
  std::string_view fields;
  std::size_t least_fields = 1;
  std::size_t most_fields = Row::most_fields;
  RowParser parse;
  // Given that these rows parse, whether they can be of no other kind. By default, yes.
  bool (*is_certain)(const SampleRows&) = nullptr;
  // For a format with variants: changes it to the one that the file's first lines, or the settings, tell.
  void (*adapt)(TextFormat&, const Lines&, const ReadSettings&) = nullptr;
  bool takes_time_unit = false;
  bool whole_lines = false;    // The parser takes a line apart itself.
  bool parses_header = false;  // Its fields may all be words, so that a header passes for a row.
  std::vector<std::string> remarks;

  [[nodiscard]] bool has_field_count(const Row& row) const {
    return row.size() >= least_fields && row.filled() <= most_fields;
  }
  void read_row(const Row& row, RecordSink& sink, Remarks& gathered) const {
    if (!has_field_count(row)) refuse_field_count(row);
    parse(row, sink, gathered);
  }
  [[noreturn]] void refuse_field_count(const Row& row) const;
  // " (time, id, size)"
  [[nodiscard]] std::string describe_fields() const;
};

// For formats of bare numbers, which could be anything.
inline bool never_certain(const SampleRows& /*rows*/) { return false; }

// Whether nearly every row's number in `field` is at least the one before, and at most `step` more.
bool mostly_rises(const SampleRows& rows, std::size_t field, double step);

// Formats whose fields are fixed. Those that a header describes are in dialects.cpp.
std::vector<TextFormat> block_formats();
std::vector<TextFormat> object_formats();
std::vector<TextFormat> log_formats();
TextFormat blkparse_format();
TextFormat hash_ids_format();
TextFormat ms_etw_format();

}  // namespace arcsweep
