#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <arcsweep/errors.hpp>

#include "io/input/row.hpp"
#include "io/input/stream.hpp"

namespace arcsweep {

struct SampleLine {
  std::string text;
  std::uint64_t number;
};

// The lines of a text in any ordinary encoding and with any line ending, but for blank lines and comments.
class Lines {
 public:
  static constexpr std::size_t longest_bytes = std::size_t{16} << 20;

  struct Passed {
    std::uint64_t header = 0;
    std::uint64_t blank = 0;
    std::uint64_t comment = 0;
  };

  // Passes over the first `header_lines`, whatever they hold.
  Lines(Stream& text, std::uint64_t header_lines);
  Lines(const Lines&) = delete;
  Lines& operator=(const Lines&) = delete;

  // The first lines, from which to tell how to read them all; next() gives them too.
  [[nodiscard]] const std::vector<SampleLine>& sample() const { return sample_; }
  // The last comment or header line above the sample, which may name the columns.
  [[nodiscard]] const std::string& heading() const { return heading_; }
  [[nodiscard]] const Passed& passed() const { return passed_; }

  // Without the spaces at its start; empty at the end. Valid until the next call.
  std::string_view next();
  // The same, and splits it into `row`.
  std::string_view next(Row& row, char separator) {
    const std::string_view bytes = text_.buffered();
    const std::size_t length = sample_given_ < sample_.size() ? 0 : row.split_plain(bytes, separator);
    if (length == 0 || !surely_starts_a_row(row[0])) return next_and_split(row, separator);
    take_line(bytes, length);
    number_ = lines_read_;
    return {row[0].data(), bytes.data() + length};
  }
  [[nodiscard]] const std::string& name() const { return text_.name(); }
  [[nodiscard]] Location where() const { return {name(), number_}; }

 private:
  // And no comment or blank line.
  static bool surely_starts_a_row(std::string_view field) {
    if (field.empty()) return false;
    return (field[0] >= '0' && field[0] != ';' && field[0] != '`' && field[0] != '|') ||
           (field[0] == '/' && !field.starts_with("//"));
  }
  void take_line(std::string_view bytes, std::size_t length) {
    const bool two_bytes = length + 1 < bytes.size() && bytes[length] == '\r' && bytes[length + 1] == '\n';
    text_.consume(std::min(bytes.size(), length + (two_bytes ? 2 : 1)));
    ++lines_read_;
  }

  std::string_view next_and_split(Row& row, char separator);
  bool read_line(std::string_view& line);
  bool passes_over(std::string_view& line);
  std::string_view read_row();

  std::optional<Stream> narrowed_;
  Stream& text_;
  std::uint64_t header_lines_;
  std::uint64_t lines_read_ = 0;
  std::uint64_t number_ = 0;
  std::vector<SampleLine> sample_;
  std::size_t sample_given_ = 0;
  std::string heading_;
  Passed passed_;
};

}  // namespace arcsweep
