#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"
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

  // Valid until the next call.
  std::optional<std::string_view> next();
  [[nodiscard]] const std::string& name() const { return text_.name(); }
  [[nodiscard]] Location where() const { return {name(), number_}; }

 private:
  std::optional<std::string_view> read_line();
  std::optional<std::string_view> read_row();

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
