#include "io/input/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/input/dates.hpp"
#include "io/input/digits.hpp"
#include "io/input/row.hpp"

namespace arcsweep {
namespace {

constexpr __uint128_t largest_field = std::numeric_limits<std::uint64_t>::max();
constexpr auto powers_of_ten = [] {
  std::array<std::uint64_t, 20> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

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

// Out of line, so that the usual spelling needs no stack frame.
[[gnu::noinline]] std::uint64_t unusual_whole(std::string_view text, std::string_view what) {
  std::optional<std::uint64_t> value = integer_value(text);
  if (!value) value = whole_decimal_value(text);
  if (!value) refuse_field(text, what, "a whole number from 0 to 2^64 - 1");
  return *value;
}

// "12.5", if all its digits fit in 64 bits.
std::optional<Decimal> short_decimal_value(std::string_view text) {
  const std::size_t point = text.find('.');
  std::uint64_t whole = 0;
  std::uint64_t fraction = 0;
  if (point == std::string_view::npos || text.size() > powers_of_ten.size() ||
      !read_digits(text.substr(0, point), whole) || !read_digits(text.substr(point + 1), fraction))
    return std::nullopt;
  const std::size_t places = text.size() - point - 1;
  return Decimal{whole * powers_of_ten[places] + fraction, -static_cast<std::int64_t>(places)};
}

[[gnu::noinline]] std::uint64_t unusual_time(std::string_view text, std::uint64_t unit_ns) {
  std::optional<Decimal> decimal = short_decimal_value(text);
  if (!decimal) {
    if (const auto count = integer_value(text)) return in_units(*count, unit_ns, "time");
    if (const auto date_ns = iso_date_ns(text)) return *date_ns;
    decimal = decimal_value(text);
  }
  if (!decimal || decimal->scale > 0)
    refuse_field(text, "time", "a number, 0 or more, or a date in ISO 8601");
  if (decimal->may_be_thousands && text.find(',') != std::string_view::npos)
    refuse_field(text, "time", "clear: its comma may mark thousands or decimals");
  for (; decimal->digits > largest_field && decimal->scale < 0; ++decimal->scale) decimal->digits /= 10;
  if (decimal->digits > largest_field) refuse_field(text, "time", "within range");
  __uint128_t time_ns = decimal->digits * unit_ns;
  while (decimal->scale < 0) {
    const std::int64_t places = std::min(-decimal->scale, std::ssize(powers_of_ten) - 1);
    time_ns /= powers_of_ten[places];
    decimal->scale += places;
  }
  if (time_ns > largest_field) refuse_field(text, "time", "within range");
  return static_cast<std::uint64_t>(time_ns);
}

}  // namespace

std::optional<std::uint64_t> digits_value(std::string_view text, int base) {
  std::uint64_t value = 0;
  if (base == 10) return read_digits(text, value) ? std::optional(value) : std::nullopt;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value, base);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

void refuse_count(std::uint64_t count, std::string_view what) {
  refuse_field(std::to_string(count), what, "within range");
}

std::uint64_t whole_field(std::string_view text, std::string_view what, std::uint64_t unit) {
  std::uint64_t value = 0;
  return in_units(read_digits(text, value) ? value : unusual_whole(text, what), unit, what);
}

std::uint64_t time_field(std::string_view text, std::uint64_t unit_ns) {
  std::uint64_t count = 0;
  return read_digits(text, count) ? in_units(count, unit_ns, "time") : unusual_time(text, unit_ns);
}

bool is_missing(std::string_view text) { return is_one_of(text, "|-|-1|-1.0|na|n/a|nan|null|none|\\n"); }

bool is_number(std::string_view text) {
  if (std::uint64_t value = 0; read_digits(text, value)) return true;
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
