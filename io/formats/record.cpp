#include "io/formats/record.hpp"

#include <algorithm>
#include <limits>

#include "io/input/digits.hpp"
#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {

void set_key(Record& record, std::string_view text) {
  if ((text.size() == 1 || !text.starts_with('0')) && read_digits(text, record.address)) return;
  // Zeros are what a crash or a broken download leaves in a file.
  if (text.empty() || text.find('\0') != std::string_view::npos || starts_with_spreadsheet_error(text))
    refuse_field(text, "key", "a valid key");
  refuse_if_rounded(text, "key");
  record.text_key = text;
}

bool is_write(std::string_view operation) {
  if (is_word(operation, "r") || is_word(operation, "read")) return false;
  if (is_word(operation, "w") || is_word(operation, "write")) return true;
  refuse_field(operation, "operation", "a read or a write");
}

std::uint32_t ttl_field(std::string_view text) {
  std::uint64_t seconds = 0;
  if (!read_digits(text, seconds) && !is_missing(text)) {
    if (!is_number(text)) refuse_field(text, "time to live", "a number of seconds");
    const std::uint64_t time_ns = text.starts_with('-') ? 0 : time_field(text, second);
    seconds = time_ns / second + (time_ns % second != 0 ? 1 : 0);
  }
  return static_cast<std::uint32_t>(
      std::min<std::uint64_t>(seconds, std::numeric_limits<std::uint32_t>::max()));
}

std::uint8_t checked_priority(std::uint64_t priority) {
  if (priority > std::numeric_limits<std::uint8_t>::max())
    refuse_field(std::to_string(priority), "priority", "from 0 to 255");
  return static_cast<std::uint8_t>(priority);
}

}  // namespace arcsweep
