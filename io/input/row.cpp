#include "io/input/row.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view no_break_space = "\xc2\xa0";

bool is_padding(char letter, char separator) {
  return letter == ' ' || (letter == '\t' && separator != '\t');
}

std::string_view without_left_padding(std::string_view text, char separator) {
  while (!text.empty()) {
    if (is_padding(text.front(), separator)) {
      text.remove_prefix(1);
    } else if (text.starts_with(no_break_space)) {
      text.remove_prefix(no_break_space.size());
    } else {
      break;
    }
  }
  return text;
}

std::string_view without_right_padding(std::string_view text) {
  while (!text.empty()) {
    if (is_padding(text.back(), blanks)) {
      text.remove_suffix(1);
    } else if (text.ends_with(no_break_space)) {
      text.remove_suffix(no_break_space.size());
    } else {
      break;
    }
  }
  return text;
}

std::size_t field_end(std::string_view text, char separator) {
  const char other = separator == blanks ? '\t' : separator;
  std::size_t end = 0;
  while (end < text.size() && text[end] != separator && text[end] != other) ++end;
  return end;
}

}  // namespace

void Row::split(std::string_view line, char separator) {
  fields_.clear();
  unquoted_.clear();
  open_quote_ = false;
  while (true) {
    line = without_left_padding(line, separator);
    if (line.empty() && separator == blanks) return;
    const char ends_with = size() + 1 < most_fields ? separator : no_separator;
    std::size_t end = line.starts_with('"') ? add_quoted(line, ends_with) : 0;
    if (end == 0) {
      end = field_end(line, ends_with);
      const std::string_view value = without_right_padding(line.substr(0, end));
      fields_.push_back({value, value});
    }
    if (end == line.size()) return;
    line.remove_prefix(end + 1);
  }
}

// Returns where the field ends, or 0 if quotes do not enclose it.
std::size_t Row::add_quoted(std::string_view rest, char separator) {
  if (unquoted_.empty()) unquoted_.reserve(rest.size());  // Earlier fields must not move.
  const std::size_t begin = unquoted_.size();
  std::size_t next = 1;
  for (; next < rest.size() && (rest[next] != '"' || rest.substr(next).starts_with("\"\"")); ++next) {
    unquoted_ += rest[next];
    if (rest[next] == '"') ++next;
  }
  open_quote_ = open_quote_ || next == rest.size();
  const std::string_view after = rest.substr(std::min(next + 1, rest.size()));
  const std::size_t end = field_end(after, separator);
  if (next == rest.size() || !without_right_padding(after.substr(0, end)).empty()) {
    unquoted_.resize(begin);
    return 0;
  }
  fields_.push_back({trim(std::string_view(unquoted_).substr(begin)), rest.substr(0, next + 1)});
  return next + 1 + end;
}

void Row::pick(const std::vector<std::size_t>& indexes) {
  const std::size_t all = size();
  for (const std::size_t index : indexes) fields_.push_back(fields_[index]);
  fields_.erase(fields_.begin(), fields_.begin() + static_cast<std::ptrdiff_t>(all));
}

std::size_t Row::filled() const {
  std::size_t count = size();
  while (count > 0 && fields_[count - 1].value.empty()) --count;
  return count;
}

std::string_view Row::between(std::size_t first, std::size_t last) const {
  if (first == last) return fields_[first].value;
  return {fields_[first].spelled.data(), fields_[last].spelled.data() + fields_[last].spelled.size()};
}

bool is_word(std::string_view text, std::string_view lower_word) {
  return std::ranges::equal(text, lower_word, [](char letter, char lower) {
    return letter == lower || (letter >= 'A' && letter <= 'Z' && letter - 'A' + 'a' == lower);
  });
}

bool is_one_of(std::string_view text, std::string_view lower_words) {
  while (true) {
    const std::size_t end = lower_words.find('|');
    if (is_word(text, lower_words.substr(0, end))) return true;
    if (end == std::string_view::npos) return false;
    lower_words.remove_prefix(end + 1);
  }
}

std::string plain_name(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](unsigned char letter) { return letter < 0x80 && std::isalnum(letter) == 0; });
  return plain;
}

}  // namespace arcsweep
