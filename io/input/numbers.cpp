#include "io/input/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <limits>

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace arcsweep {
namespace {

constexpr __uint128_t largest_field = std::numeric_limits<std::uint64_t>::max();
constexpr std::string_view mend_the_row = "Mend the row, or go on without such rows with --skip-bad-rows.";

// digits * 10^scale
struct Decimal {
  __uint128_t digits = 0;
  std::int64_t scale = 0;
  bool may_be_thousands = false;  // "1,000" and "1.000" are a thousand in one country and one in another.
};

bool all_digits(std::string_view text) {
  return std::ranges::all_of(text, [](char letter) { return letter >= '0' && letter <= '9'; });
}

std::optional<std::int64_t> exponent_value(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const std::optional<std::uint64_t> size = digits_value(text);
  if (!size || *size > 400) return std::nullopt;
  return static_cast<std::int64_t>(*size) * (negative ? -1 : 1);
}

std::optional<Decimal> decimal_value(std::string_view text) {
  constexpr std::size_t most_digits = 38;  // They fit in 128 bits.
  if (text.starts_with('+')) text.remove_prefix(1);
  const std::string_view mantissa = text.substr(0, text.find_first_of("eE"));
  const std::string_view whole = mantissa.substr(0, mantissa.find_first_of(".,"));
  const std::string_view fraction = mantissa.substr(std::min(whole.size() + 1, mantissa.size()));
  const bool plain = mantissa.size() == text.size();
  const auto exponent = plain ? 0 : exponent_value(text.substr(mantissa.size() + 1));
  const std::size_t count = whole.size() + fraction.size();
  if (!exponent || count == 0 || count > most_digits || !all_digits(whole) || !all_digits(fraction))
    return std::nullopt;
  Decimal decimal{0, *exponent - static_cast<std::int64_t>(fraction.size()),
                  plain && fraction.size() == 3 && !whole.empty() && whole.size() <= 3 && whole[0] != '0'};
  for (const std::string_view part : {whole, fraction}) {
    for (const char digit : part) decimal.digits = decimal.digits * 10 + static_cast<unsigned>(digit - '0');
  }
  return decimal;
}

std::optional<std::uint64_t> integer_value(std::string_view text) {
  if (text.starts_with("0x") || text.starts_with("0X")) return digits_value(text.substr(2), 16);
  return digits_value(text.substr(text.starts_with('+') ? 1 : 0));
}

// "4096.0" has been through a double, which holds whole numbers only up to 2^53.
std::optional<std::uint64_t> whole_decimal_value(std::string_view text) {
  std::optional<Decimal> decimal = decimal_value(text);
  if (!decimal || decimal->may_be_thousands || decimal->scale > 0) return std::nullopt;
  for (; decimal->scale < 0; ++decimal->scale, decimal->digits /= 10) {
    if (decimal->digits % 10 != 0) return std::nullopt;
  }
  if (decimal->digits > std::uint64_t{1} << 53) return std::nullopt;
  return static_cast<std::uint64_t>(decimal->digits);
}

}  // namespace

std::optional<std::uint64_t> digits_value(std::string_view text, int base) {
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value, base);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

std::uint64_t in_units(std::uint64_t count, std::uint64_t unit, std::string_view what) {
  if (__uint128_t{count} * unit > largest_field) refuse_field(std::to_string(count), what, "within range");
  return count * unit;
}

std::uint64_t whole_field(std::string_view text, std::string_view what, std::uint64_t unit) {
  std::optional<std::uint64_t> value = integer_value(text);
  if (!value) value = whole_decimal_value(text);
  if (!value) refuse_field(text, what, "a whole number from 0 to 2^64 - 1");
  return in_units(*value, unit, what);
}

std::uint64_t time_field(std::string_view text, std::uint64_t unit_ns) {
  if (const auto count = integer_value(text)) return in_units(*count, unit_ns, "time");
  std::optional<Decimal> decimal = decimal_value(text);
  if (!decimal || decimal->scale > 0) refuse_field(text, "time", "a number, 0 or more");
  if (decimal->may_be_thousands && text.find(',') != std::string_view::npos)
    refuse_field(text, "time", "clear: its comma may mark thousands or decimals");
  for (; decimal->digits > largest_field && decimal->scale < 0; ++decimal->scale) decimal->digits /= 10;
  if (decimal->digits > largest_field) refuse_field(text, "time", "within range");
  __uint128_t time_ns = decimal->digits * unit_ns;
  for (; decimal->scale < 0; ++decimal->scale) time_ns /= 10;
  if (time_ns > largest_field) refuse_field(text, "time", "within range");
  return static_cast<std::uint64_t>(time_ns);
}

bool is_number(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  return integer_value(text) || decimal_value(text);
}

bool starts_with_spreadsheet_error(std::string_view text) {
  if (!text.starts_with('#')) return false;
  const auto errors = {"#VALUE!", "#N/A", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

void refuse_if_rounded(std::string_view text, std::string_view what) {
  // A spreadsheet always signs the exponent; without the sign it may be a key in hexadecimal.
  if (text.find('+', 1) == std::string_view::npos) return;
  const std::optional<Decimal> decimal = decimal_value(text);
  if (!decimal || decimal->scale <= 0) return;
  throw InputError(
      fmt::format("the {} {} has lost digits: a spreadsheet has rounded it", what, in_quotes(text)),
      "Import the original file, or export it again with every digit.");
}

void refuse_field(std::string_view text, std::string_view what, std::string_view expected) {
  refuse_if_rounded(text, what);
  throw InputError(fmt::format("the {} {} is not {}", what, in_quotes(text), expected),
                   std::string(mend_the_row));
}

}  // namespace arcsweep
