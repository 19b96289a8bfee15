#include "io/formats/record.hpp"

#include <limits>

#include "io/input/numbers.hpp"
#include "io/input/row.hpp"

namespace arcsweep {

void set_key(Record& record, std::string_view text) {
  if (const auto number = digits_value(text); number && (text.size() == 1 || text.front() != '0')) {
    record.address = *number;
    return;
  }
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

std::uint8_t checked_priority(std::uint64_t priority) {
  if (priority > std::numeric_limits<std::uint8_t>::max())
    refuse_field(std::to_string(priority), "priority", "from 0 to 255");
  return static_cast<std::uint8_t>(priority);
}

}  // namespace arcsweep
