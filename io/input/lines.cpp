#include "io/input/lines.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/base/text.hpp"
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

// A stretch at a time, since either of the two bytes may never come.
std::size_t line_end(std::string_view bytes, std::size_t from) {
  constexpr std::size_t stretch_bytes = 256;
  for (; from < bytes.size(); from += stretch_bytes) {
    const std::string_view stretch = bytes.substr(from, stretch_bytes);
    const std::string_view to_newline = stretch.substr(0, stretch.find('\n'));
    const std::size_t end = std::min(to_newline.find('\r'), to_newline.size());
    if (end < stretch.size()) return from + end;
  }
  return bytes.size();
}

[[noreturn]] void refuse_long_line(const Location& where) {
  throw InputError(where, fmt::format("a line is longer than {} MiB", Lines::longest_bytes >> 20),
                   "Check that this is a text trace; a binary one needs its format named.");
}

}  // namespace

Lines::Lines(Stream& text, std::uint64_t header_lines)
    : narrowed_(narrowed(text)), text_(narrowed_ ? *narrowed_ : text), header_lines_(header_lines) {
  for (std::size_t bytes = 0; sample_.size() < sample_lines && bytes < sample_bytes;) {
    const std::string_view line = read_row();
    if (line.empty()) break;
    sample_.push_back({std::string(line), lines_read_});
    bytes += line.size();
  }
}

std::string_view Lines::next() {
  if (sample_given_ < sample_.size()) {
    number_ = sample_[sample_given_].number;
    return sample_[sample_given_++].text;
  }
  const std::string_view line = read_row();
  number_ = lines_read_;
  return line;
}

std::string_view Lines::next_and_split(Row& row, char separator) {
  const std::string_view line = next();
  row.split(line, separator);
  return line;
}

bool Lines::read_line(std::string_view& line) {
  std::size_t length = 0;
  std::string_view bytes;
  for (bool found = false; !found;) {
    bytes = text_.peek(2 * length + 2);
    const bool last = bytes.size() < 2 * length + 2;
    length = line_end(bytes, length);
    if (length > longest_bytes) refuse_long_line({name(), lines_read_ + 1});
    found = last || length + 1 < bytes.size();  // A CR needs the byte after it in sight.
  }
  if (bytes.empty()) return false;
  take_line(bytes, length);
  line = bytes.substr(0, length);
  return true;
}

bool Lines::passes_over(std::string_view& line) {
  constexpr std::string_view utf8_mark = "\xef\xbb\xbf";
  // On any line, since files are joined with cat.
  while (line.starts_with(utf8_mark)) line.remove_prefix(utf8_mark.size());
  line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
  if (line.ends_with('\x1a')) line.remove_suffix(1);
  if (is_blank_line(line)) {
    ++passed_.blank;
  } else if (const std::optional<std::string_view> comment = comment_in(line)) {
    ++passed_.comment;
    if (sample_.empty()) heading_ = *comment;
  } else if (lines_read_ <= header_lines_) {
    ++passed_.header;
    heading_ = line;
  } else {
    return false;
  }
  return true;
}

std::string_view Lines::read_row() {
  for (std::string_view line; read_line(line);) {
    if (!passes_over(line)) return line;
  }
  return {};
}

}  // namespace arcsweep
