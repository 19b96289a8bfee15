// One key a line. Any text is a key, so a header can be told from data only by what it says.

#include "io/formats/keys.hpp"

#include <algorithm>
#include <span>

#include "core/base/text.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_title_rows = 4;
constexpr std::size_t telling_numbers = 20;  // So many numbers after a text make it look out of place.

constexpr std::string_view key_names = "key|keys|id|objid|objectid|pageid|blockid|cachekey";
// These head numbers, but could well be keys among other words.
constexpr std::string_view number_names =
    "page|pages|block|blocks|lba|lbn|address|object|item|number|pagenumber|blocknumber|sector|offset";

// A spreadsheet may leave separators after a number.
std::string_view key_in(const Row& row) {
  const std::string_view key = row[0];
  if (!key.ends_with(',') && !key.ends_with(';')) return key;
  const std::string_view bare = key.substr(0, key.find_last_not_of(",;") + 1);
  return digits_value(bare) || bare == "*" ? bare : key;
}

Record parse_key(const Row& row) {
  const std::string_view key = key_in(row);
  if (key == "*") return {.skip = "marker"};  // In the traces of the LIRS paper.
  Record record;
  set_key(record, key);
  return record;
}

std::vector<std::string> sample_keys(const Lines& lines) {
  std::vector<std::string> keys;
  for (const SampleLine& line : lines.sample()) keys.emplace_back(key_in(Row(line.text, no_separator)));
  return keys;
}

bool is_number_or_marker(const std::string& key) { return key == "*" || is_number(key); }

// The rows down to one that says "key", or the like; 0 if there is none.
std::size_t named_header_rows(const std::vector<std::string>& keys) {
  if (keys.size() == 1 && is_word(keys.front(), "key")) return 1;
  for (std::size_t row = 0; row + 1 < keys.size() && row <= most_title_rows; ++row) {
    if (is_number_or_marker(keys[row])) break;
    const std::string name = plain_name(keys[row]);
    const auto below = std::span(keys).subspan(row + 1);
    const auto is_data = [&](const std::string& key) { return key == keys[row] || is_number_or_marker(key); };
    if (std::ranges::all_of(below, is_data) && is_number_or_marker(below.front())) {
      if (is_one_of(name, key_names) || is_one_of(name, number_names)) return row + 1;
    } else if (is_one_of(name, key_names) && std::ranges::count(below, keys[row]) == 0) {
      return row + 1;
    }
    // Above a header there can only be a title, which has words.
    if (keys[row].find_first_of(" =") == std::string::npos) break;
  }
  return 0;
}

}  // namespace

std::size_t header_rows_among(const std::vector<std::string>& keys, const Lines& lines) {
  if (const std::size_t rows = named_header_rows(keys)) return rows;
  const auto numbers = std::find_if_not(keys.rbegin(), keys.rend(), is_number_or_marker).base();
  const auto texts = static_cast<std::size_t>(numbers - keys.begin());
  if (texts == 0 || texts > most_title_rows || keys.size() - texts < telling_numbers ||
      std::any_of(keys.begin(), numbers, is_number_or_marker))
    return 0;
  const SampleLine& line = lines.sample()[texts - 1];
  throw InputError({lines.name(), line.number},
                   in_quotes(keys[texts - 1]) + " may be a header or a key: only numbers follow it",
                   "Give --header-lines " + std::to_string(line.number) + " if it is a header, or 0 if not.");
}

TableFormat keys_table(const Lines& lines, const ReadSettings& settings) {
  return {{.name = "keys", .parse = one_record(parse_key)},
          no_separator,
          {settings.header_lines ? 0 : header_rows_among(sample_keys(lines), lines)}};
}

bool looks_like_keys(const Lines& lines) {
  const std::vector<std::string> keys = sample_keys(lines);
  const bool numbers_below = keys.size() >= most_title_rows + telling_numbers &&
                             std::all_of(keys.begin() + most_title_rows, keys.end(), is_number_or_marker);
  const auto data = std::span(keys).subspan(numbers_below ? most_title_rows : named_header_rows(keys));
  return std::ranges::all_of(
      data, [](const std::string& key) { return key.find_first_of(" \t,;|") == std::string::npos; });
}

}  // namespace arcsweep
