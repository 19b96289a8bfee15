#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

// Numbers as traces spell them, read exactly. `what` names the field in an InputError without a location.
namespace arcsweep {

inline constexpr std::uint64_t nanosecond = 1;
inline constexpr std::uint64_t microsecond = 1'000;
inline constexpr std::uint64_t millisecond = 1'000'000;
inline constexpr std::uint64_t second = 1'000'000'000;
inline constexpr std::uint64_t sector_bytes = 512;

// Digits alone, up to 2^64 - 1.
std::optional<std::uint64_t> digits_value(std::string_view text, int base = 10);

// "4096", "0x1000" or "4096.0", times `unit`.
std::uint64_t whole_field(std::string_view text, std::string_view what, std::uint64_t unit = 1);
// "12.5" or "1e-05" of `unit_ns`, or a date in ISO 8601, in whole nanoseconds.
std::uint64_t time_field(std::string_view text, std::uint64_t unit_ns);

[[noreturn]] void refuse_count(std::uint64_t count, std::string_view what);
inline std::uint64_t in_units(std::uint64_t count, std::uint64_t unit, std::string_view what) {
  std::uint64_t product = 0;
  if (__builtin_mul_overflow(count, unit, &product)) refuse_count(count, what);
  return product;
}

bool is_number(std::string_view text);
// How logs and data frames spell a number that they lack: nothing, "-", -1, "NaN" and the like.
bool is_missing(std::string_view text);
// "#VALUE!", "#N/A" and the like, which a spreadsheet has left in place of a value.
bool starts_with_spreadsheet_error(std::string_view text);
// Throws if `text` is like "1.82083E+11": a number that has lost digits.
void refuse_if_rounded(std::string_view text, std::string_view what);
// The remedy of a fault that may be the row's alone. Whoever can see the other rows improves on it.
inline constexpr std::string_view mend_the_row = "Check the format, or mend the row.";
[[noreturn]] void refuse_field(std::string_view text, std::string_view what, std::string_view expected);

}  // namespace arcsweep
