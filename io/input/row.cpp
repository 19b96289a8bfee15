#include "io/input/row.hpp"

#include <algorithm>
#include <bit>

#include "core/base/text.hpp"
#include "io/input/byte_marks.hpp"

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
  if (separator != blanks) return std::min(text.find(separator), text.size());
  std::size_t end = 0;
  while (end < text.size() && text[end] != ' ' && text[end] != '\t') ++end;
  return end;
}

}  // namespace

void Row::split(std::string_view line, char separator) {
  size_ = 0;
  spelled_.clear();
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
      add(value, value);
    }
    if (end == line.size()) return;
    line.remove_prefix(end + 1);
  }
}

std::size_t Row::split_plain(std::string_view text, char separator) {
  constexpr std::size_t longest_bytes = 1024;
  if (values_.size() < longest_bytes) values_.resize(longest_bytes);
  std::string_view* next = values_.data();
  const char* begin = text.data();
  const char* const last_block = begin + std::min(text.size(), longest_bytes);
  for (const char* block = begin; last_block - block > std::ptrdiff_t{ByteMarks::bytes};
       block += ByteMarks::bytes) {
    const ByteMarks marks(block, separator);
    const std::uint64_t special = separator == '\t' ? marks.special & ~marks.separators : marks.special;
    // Up to the first special byte, which must end the line.
    std::uint64_t ends = (marks.separators | special) & (special ^ (special - 1));
    for (; ends != 0; ends &= ends - 1) {
      const char* const stop = block + std::countr_zero(ends);
      const char* end = stop;
      while (begin != end && *begin == ' ') ++begin;
      while (begin != end && end[-1] == ' ') --end;
      if (begin != end || separator != blanks) *next++ = {begin, end};
      begin = stop + 1;
    }
    if (special == 0) continue;
    size_ = next - values_.data();
    spelled_.clear();
    open_quote_ = false;
    return begin[-1] == '\n' || begin[-1] == '\r' ? begin - 1 - text.data() : 0;
  }
  return 0;
}

void Row::add(std::string_view value, std::string_view spelled) {
  if (size_ == values_.size()) values_.emplace_back();
  values_[size_++] = value;
  spelled_.push_back(spelled);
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
  add(trim(std::string_view(unquoted_).substr(begin)), rest.substr(0, next + 1));
  return next + 1 + end;
}

void Row::pick(const std::vector<std::size_t>& indexes) {
  // The picked fields are put behind all the others, and then moved to the front.
  const auto pick_from = [&](std::vector<std::string_view>& fields) {
    fields.resize(std::max(fields.size(), size_ + indexes.size()));
    for (std::size_t i = 0; i < indexes.size(); ++i) fields[size_ + i] = fields[indexes[i]];
    for (std::size_t i = 0; i < indexes.size(); ++i) fields[i] = fields[size_ + i];
  };
  pick_from(values_);
  if (!spelled_.empty()) pick_from(spelled_);
  size_ = indexes.size();
}

void Row::drop_first() {
  if (size_ == 0) return;
  --size_;
  for (std::size_t i = 0; i < size_; ++i) values_[i] = values_[i + 1];
  if (!spelled_.empty()) spelled_.erase(spelled_.begin());
}

std::string_view Row::between(std::size_t first, std::size_t last) const {
  if (first == last) return values_[first];
  const std::vector<std::string_view>& fields = spelled_.empty() ? values_ : spelled_;
  return {fields[first].data(), fields[last].data() + fields[last].size()};
}

bool is_one_of(std::string_view text, std::string_view lower_words) {
  for (std::size_t begin = 0, end = 0; end <= lower_words.size(); ++end) {
    if (end < lower_words.size() && lower_words[end] != '|') continue;
    if (end - begin == text.size() && is_word(text, lower_words.substr(begin, text.size()))) return true;
    begin = end + 1;
  }
  return false;
}

std::string plain_name(std::string_view name) {
  std::string plain = lower_case(name);
  std::erase_if(plain, [](unsigned char letter) { return letter < 0x80 && std::isalnum(letter) == 0; });
  return plain;
}

}  // namespace arcsweep
