#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/input/lines.hpp"

namespace arcsweep {

// What the first rows of a file hold in each column, whatever their format. A header differs from that; a row
// of data that fails to parse still resembles it.
class Shape {
 public:
  enum class Kind { data, title, ruler, header };

  Shape(const Lines& lines, char separator);

  // Of a row of the sample, by its looks alone.
  [[nodiscard]] Kind kind_of(std::size_t row) const;
  // Whether a row has a word that headers often have.
  [[nodiscard]] bool has_familiar_name(std::size_t row) const;
  // Whether a row is "0,1,2" or ",0,1,2": the header of a data frame whose columns have no names.
  [[nodiscard]] bool numbers_the_columns(std::size_t row) const;
  // Whether the first column only rises from this row on, as the index of a data frame does.
  [[nodiscard]] bool rises_from(std::size_t row) const;
  [[nodiscard]] bool holds_operations(std::size_t column) const;

  // Without the empty ones at its end.
  [[nodiscard]] const std::vector<std::string>& cells(std::size_t row) const { return rows_[row]; }
  [[nodiscard]] std::size_t widest() const { return widest_; }
  // The median number of cells, from this row on.
  [[nodiscard]] std::size_t usual_width(std::size_t first_row = 0) const;

 private:
  enum class Content { text, numbers, operations };

  [[nodiscard]] Content content_of(std::size_t column) const;
  [[nodiscard]] bool shares_a_cell(std::size_t row) const;
  [[nodiscard]] Kind kind_of_wide_row(std::size_t row) const;

  char separator_;
  std::vector<std::vector<std::string>> rows_;
  std::vector<Content> contents_;
  std::size_t widest_ = 0;
};

// The first rows of a file, with their shape under each separator that is asked for.
class SampledText {
 public:
  explicit SampledText(const Lines& lines) : lines_(lines) {}

  [[nodiscard]] const Lines& lines() const { return lines_; }
  [[nodiscard]] const std::vector<SampleLine>& rows() const { return lines_.sample(); }
  [[nodiscard]] Location where(std::size_t row) const { return {lines_.name(), rows()[row].number}; }
  [[nodiscard]] const Shape& shape(char separator) const {
    return shapes_.try_emplace(separator, lines_, separator).first->second;
  }

 private:
  const Lines& lines_;
  mutable std::map<char, Shape> shapes_;
};

std::vector<std::string> cells_of(std::string_view line, char separator);

}  // namespace arcsweep
