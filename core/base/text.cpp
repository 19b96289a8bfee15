#include "core/base/text.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace arcsweep {
namespace {

constexpr std::size_t longest_quote = 80;

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  while (true) {
    const std::size_t end = text.find(separator);
    parts.push_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::string in_quotes(std::string_view text) {
  std::string shown = "\"";
  for (const char letter : text.substr(0, longest_quote)) {
    const auto code = static_cast<unsigned char>(letter);
    shown += code < 0x20 || code == 0x7f ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return shown + (text.size() > longest_quote ? "...\"" : "\"");
}

std::string suggest(std::string_view unknown, std::span<const std::string_view> valid) {
  const std::string wanted = lower_case(unknown.substr(0, longest_quote));
  const auto nearest =
      std::ranges::min_element(valid, {}, [&](std::string_view name) { return edit_distance(wanted, name); });
  if (nearest == valid.end()) return "Remove it: none is valid here.";
  const bool near = 2 * edit_distance(wanted, *nearest) <= std::max(wanted.size(), nearest->size()) + 1;
  return fmt::format("{}Valid names: {}.", near ? "Did you mean " + in_quotes(*nearest) + "? " : "",
                     fmt::join(valid, ", "));
}

}  // namespace arcsweep
