#include "core/base/quantity.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include <arcsweep/errors.hpp>

#include "core/base/text.hpp"

namespace arcsweep {
namespace {

using Wide = __uint128_t;
constexpr Wide largest_whole = std::numeric_limits<std::uint64_t>::max();

struct Unit {
  std::string_view name;
  std::uint64_t factor;
};

template <class Number>
std::optional<Number> parse_all(std::string_view text) {
  std::string plain(trim(text));
  if (plain.starts_with('_') || plain.ends_with('_')) return std::nullopt;
  std::erase(plain, '_');
  Number number{};
  const char* end = plain.data() + plain.size();
  const auto [stop, error] = std::from_chars(plain.data(), end, number);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return number;
}

std::optional<Ratio> divided(std::optional<Ratio> ratio, std::optional<std::uint64_t> divisor) {
  if (!ratio || !divisor || *divisor == 0 || Wide{ratio->denominator} * *divisor > largest_whole)
    return std::nullopt;
  return Ratio{ratio->numerator, ratio->denominator * *divisor};
}

std::optional<Ratio> parse_decimal(std::string_view text) {
  text = trim(text);
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::string_view decimals = text.substr(std::min(point + 1, text.size()));
  if (decimals.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  const auto digits = parse_whole(std::string(text.substr(0, point)).append(decimals));
  if (!digits) return std::nullopt;
  std::optional<Ratio> ratio = Ratio{*digits, 1};
  for (std::size_t place = 0; place < decimals.size(); ++place) ratio = divided(ratio, 10);
  return ratio;
}

// A decimal and one of the units, as a whole number of the smallest, rounded down.
std::optional<std::uint64_t> parse_with_unit(std::string_view text, std::span<const Unit> units) {
  const std::string lower = lower_case(trim(text));
  const std::size_t unit_begin = std::min(lower.find_first_not_of("0123456789._ "), lower.size());
  const auto number = parse_decimal(std::string_view(lower).substr(0, unit_begin));
  const auto unit = std::ranges::find(units, std::string_view(lower).substr(unit_begin), &Unit::name);
  if (!number || unit == units.end()) return std::nullopt;
  const Wide whole = Wide{number->numerator} * unit->factor / number->denominator;
  if (whole > largest_whole / 2) return std::nullopt;
  return static_cast<std::uint64_t>(whole);
}

}  // namespace

double Ratio::of(std::uint64_t whole) const {
  const Wide product = Wide{numerator} * whole;
  if (product == 0) return 0;
  // A quotient of 64 bits or more whose last bit records any remainder rounds to a double just as the exact
  // one.
  const auto high = static_cast<std::uint64_t>(product >> 64);
  const int shift =
      high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(static_cast<std::uint64_t>(product));
  const Wide scaled = product << shift;
  const Wide quotient = (scaled / denominator) | (scaled % denominator != 0 ? 1 : 0);
  return std::ldexp(static_cast<double>(quotient), -shift);
}

std::optional<std::uint64_t> parse_whole(std::string_view text) { return parse_all<std::uint64_t>(text); }

std::optional<double> parse_real(std::string_view text) {
  const auto number = parse_all<double>(text);
  if (!number || !std::isfinite(*number)) return std::nullopt;
  return *number + 0.0;  // -0 would be a second spelling of 0.
}

std::optional<Ratio> parse_percent(std::string_view text) {
  text = trim(text);
  if (!text.ends_with('%')) return std::nullopt;
  return divided(parse_decimal(text.substr(0, text.size() - 1)), 100);
}

std::optional<Ratio> parse_share(std::string_view text) {
  const std::string lower = lower_case(text);
  const std::vector<std::string_view> sides = split(lower, 'c');
  if (sides.size() != 2) return parse_percent(text);
  std::string_view factor = sides[0];
  if (factor.size() > 1 && factor.ends_with('*')) factor.remove_suffix(1);
  const std::optional<Ratio> share = factor.empty() ? Ratio{1, 1} : parse_decimal(factor);
  if (sides[1].empty()) return share;
  return sides[1].starts_with('/') ? divided(share, parse_whole(sides[1].substr(1))) : std::nullopt;
}

std::uint64_t parse_bytes(std::string_view text) {
  static constexpr std::array<Unit, 12> units{{{"", 1},
                                               {"b", 1},
                                               {"kb", 1'000},
                                               {"mb", 1'000'000},
                                               {"gb", 1'000'000'000},
                                               {"tb", 1'000'000'000'000},
                                               {"pb", 1'000'000'000'000'000},
                                               {"kib", 1ULL << 10},
                                               {"mib", 1ULL << 20},
                                               {"gib", 1ULL << 30},
                                               {"tib", 1ULL << 40},
                                               {"pib", 1ULL << 50}}};
  const bool bare_fraction = parse_real(text) && !parse_whole(text);
  if (const auto bytes = parse_with_unit(text, units); bytes && !bare_fraction) return *bytes;
  throw InputError(in_quotes(text) + " is not a number of bytes",
                   "Write 4096, \"4KiB\", \"256MiB\" or \"1.5GB\"; KiB is 1,024 bytes and KB is 1,000.");
}

std::int64_t parse_duration_ns(std::string_view text) {
  static constexpr std::uint64_t second = 1'000'000'000;
  static constexpr std::array<Unit, 7> units{{{"ns", 1},
                                              {"us", 1'000},
                                              {"ms", 1'000'000},
                                              {"s", second},
                                              {"min", 60 * second},
                                              {"h", 3'600 * second},
                                              {"d", 86'400 * second}}};
  if (parse_real(text) == 0.0) return 0;
  if (const auto nanoseconds = parse_with_unit(text, units)) return static_cast<std::int64_t>(*nanoseconds);
  throw InputError(in_quotes(text) + " is not a duration",
                   "Write a number and one of ns, us, ms, s, min, h and d, such as \"62ms\".");
}

}  // namespace arcsweep
