#include "io/input/lines.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/input/encoding.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t sample_lines = 256;
constexpr std::size_t sample_bytes = std::size_t{4} << 20;

// A spreadsheet saves an empty row as its separators.
bool is_blank_line(std::string_view line) {
  return std::ranges::all_of(line, [](char letter) {
    return letter == ' ' || letter == '\t' || letter == ',' || letter == ';' || letter == '|' ||
           letter == '"' || letter == '\f' || letter == '\x1a';
  });
}

std::optional<std::string_view> comment_in(std::string_view line) {
  if (line.front() >= '0' && line.front() != '`') return std::nullopt;
  line = trim(line);
  if (starts_with_spreadsheet_error(line)) return std::nullopt;
  for (const std::string_view mark : {"#", "// ", "```", "\"# "}) {
    if (line.starts_with(mark)) return line.substr(mark.size());
  }
  return std::nullopt;
}

}  // namespace

Lines::Lines(Stream& text, std::uint64_t header_lines)
    : narrowed_(narrowed(text)), text_(narrowed_ ? *narrowed_ : text), header_lines_(header_lines) {
  for (std::size_t bytes = 0; sample_.size() < sample_lines && bytes < sample_bytes;) {
    const std::optional<std::string_view> line = read_row();
    if (!line) break;
    sample_.push_back({std::string(*line), lines_read_});
    bytes += line->size();
  }
}

std::optional<std::string_view> Lines::next() {
  if (sample_given_ < sample_.size()) {
    number_ = sample_[sample_given_].number;
    return sample_[sample_given_++].text;
  }
  const std::optional<std::string_view> line = read_row();
  number_ = lines_read_;
  return line;
}

std::optional<std::string_view> Lines::read_line() {
  std::size_t length = 0;
  std::string_view bytes;
  for (bool found = false; !found;) {
    bytes = text_.peek(2 * length + 2);
    const bool last = bytes.size() < 2 * length + 2;
    while (length < bytes.size() && bytes[length] != '\n' && bytes[length] != '\r') ++length;
    if (length > longest_bytes) {
      throw InputError({name(), lines_read_ + 1},
                       fmt::format("a line is longer than {} MiB", longest_bytes >> 20),
                       "Check that this is a text trace; a binary one needs its format named.");
    }
    found = last || length + 1 < bytes.size();  // A CR needs the byte after it in sight.
  }
  if (bytes.empty()) return std::nullopt;
  text_.consume(std::min(bytes.size(), length + (bytes.substr(length).starts_with("\r\n") ? 2 : 1)));
  ++lines_read_;
  return bytes.substr(0, length);
}

std::optional<std::string_view> Lines::read_row() {
  constexpr std::string_view utf8_mark = "\xef\xbb\xbf";
  while (std::optional<std::string_view> line = read_line()) {
    // On any line, since files are joined with cat.
    while (line->starts_with(utf8_mark)) line->remove_prefix(utf8_mark.size());
    if (line->ends_with('\x1a')) line->remove_suffix(1);
    if (is_blank_line(*line)) {
      ++passed_.blank;
    } else if (const std::optional<std::string_view> comment = comment_in(*line)) {
      ++passed_.comment;
      if (sample_.empty()) heading_ = *comment;
    } else if (lines_read_ <= header_lines_) {
      ++passed_.header;
      heading_ = *line;
    } else {
      return line;
    }
  }
  return std::nullopt;
}

}  // namespace arcsweep
