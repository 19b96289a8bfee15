#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace arcsweep {

inline constexpr char blanks = ' ';         // As a separator: any run of spaces and tabs.
inline constexpr char no_separator = '\n';  // The whole line is one field.
inline constexpr std::array<char, 5> separators{',', '\t', ';', '|', blanks};

// The fields of a line, without their padding and quotes. They point into the line or into the row.
class Row {
 public:
  static constexpr std::size_t most_fields = 65536;  // The last takes the rest of the line.

  Row() = default;
  Row(std::string_view line, char separator) { split(line, separator); }
  Row(const Row&) = delete;
  Row& operator=(const Row&) = delete;

  void split(std::string_view line, char separator);
  // The same, but faster, for the line that `text` starts with. Returns its length; or 0, and leaves the row
  // undefined, unless it is printable ASCII without quotes and ends well before `text` does.
  std::size_t split_plain(std::string_view text, char separator);
  // Keeps only these fields, in this order.
  void pick(const std::vector<std::size_t>& indexes);
  void drop_first();

  [[nodiscard]] std::size_t size() const { return size_; }
  // Without the empty fields at its end.
  [[nodiscard]] std::size_t filled() const {
    std::size_t count = size_;
    while (count > 0 && values_[count - 1].empty()) --count;
    return count;
  }
  // Empty past the end.
  [[gnu::always_inline]] std::string_view operator[](std::size_t index) const {
    return index < size_ ? values_[index] : std::string_view();
  }
  // The line from one field to another, for a value that holds the separator.
  [[nodiscard]] std::string_view between(std::size_t first, std::size_t last) const;
  [[nodiscard]] bool has_open_quote() const { return open_quote_; }

 private:
  void add(std::string_view value, std::string_view spelled);
  std::size_t add_quoted(std::string_view rest, char separator);

  std::vector<std::string_view> values_;  // Only the first size_ count.
  std::size_t size_ = 0;
  std::vector<std::string_view> spelled_;  // With their quotes; empty if the line is plain.
  std::string unquoted_;
  bool open_quote_ = false;
};

// Ignoring the letter case of `text`.
inline bool is_word(std::string_view text, std::string_view lower_word) {
  if (text.size() != lower_word.size()) return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool upper = text[i] >= 'A' && text[i] <= 'Z';
    if ((upper ? text[i] - 'A' + 'a' : text[i]) != lower_word[i]) return false;
  }
  return true;
}
// `lower_words` is like "r|read".
bool is_one_of(std::string_view text, std::string_view lower_words);

// Lower-case letters and digits alone, so that "Disk Number" is "disk_number".
std::string plain_name(std::string_view name);

}  // namespace arcsweep
