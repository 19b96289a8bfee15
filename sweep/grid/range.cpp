#include "sweep/grid/range.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view range_example = "Write a range as { from = 0.5, to = 0.9, steps = 5 }.";

struct RangeEnd {
  double value = 0;
  Range::Unit unit = Range::Unit::none;
};

struct Multiple {
  std::string_view name;
  double factor;
};

constexpr std::array<Multiple, 9> byte_multiples{{{"TiB", 0x1p40},
                                                  {"TB", 1e12},
                                                  {"GiB", 0x1p30},
                                                  {"GB", 1e9},
                                                  {"MiB", 0x1p20},
                                                  {"MB", 1e6},
                                                  {"KiB", 0x1p10},
                                                  {"KB", 1e3},
                                                  {"B", 1}}};
constexpr std::array<Multiple, 4> time_multiples{{{"s", 1e9}, {"ms", 1e6}, {"us", 1e3}, {"ns", 1}}};

const Node& range_key(const Node& table, std::string_view key) {
  if (const Node* found = table.find(key)) return *found;
  table.refuse("the range has no " + in_quotes(key), std::string(range_example));
}

RangeEnd parse_range_end(const Node& table, std::string_view key) {
  const std::string& text = range_key(table, key).scalar("10");
  if (const auto number = parse_real(text)) return {*number};
  if (const auto percent = parse_percent(text)) return {percent->of(100), Range::Unit::percent};
  if (const auto share = parse_share(text)) return {share->of(1), Range::Unit::share};
  try {
    if (lower_case(trim(text)).ends_with('b'))
      return {static_cast<double>(parse_bytes(text)), Range::Unit::bytes};
    return {static_cast<double>(parse_duration_ns(text)), Range::Unit::duration};
  } catch (const InputError&) {
    table.refuse(
        in_quotes(text) + " cannot be the end of a range",
        R"(Give a number, or a quantity such as "5%", "c/2", "1GiB" or "10ms". Other values go in a list.)");
  }
}

// Zero suits any unit, and a percentage is also a share.
void match_units(RangeEnd& end, const RangeEnd& other) {
  if (end.unit == Range::Unit::none && end.value == 0) end.unit = other.unit;
  if (end.unit == Range::Unit::percent && other.unit == Range::Unit::share)
    end = {end.value / 100, other.unit};
}

bool is_logarithmic(const Node& table) {
  const Node* scale = table.find("scale");
  return scale != nullptr && scale->as_option().choice({"linear", "log"}) == 1;
}

bool nearly_whole(double value) { return std::abs(value - std::round(value)) <= 1e-11 * std::abs(value); }

// Without an exponent, which shares do not take, and without the noise of binary fractions.
std::string plain_decimal(double value, int digits) {
  if (value == 0) return "0";
  const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))));
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

// Exact if that is short, as 0.5078125 is; otherwise rounded.
std::string short_decimal(double value, int digits) {
  std::string exact = plain_decimal(value, 14);
  return exact.size() <= 10 ? exact : plain_decimal(value, digits);
}

std::string spell_share(double share, int digits) {
  if (share == 0) return "0";
  // A third has no exact decimal, and 0.333333c would be another point than c/3.
  for (int parts = 1; parts <= 1000 && !nearly_whole(share * 1e6); ++parts) {
    if (!nearly_whole(share * parts)) continue;
    const auto taken = std::llround(share * parts);
    return fmt::format("{}c/{}", taken == 1 ? "" : std::to_string(taken), parts);
  }
  const std::string factor = short_decimal(share, digits);
  return factor == "1" ? "c" : factor + "c";
}

// In the largest multiple that is exact; failing that, rounded in the largest of every `stride`.
std::string spell_multiple(double value, std::span<const Multiple> multiples, std::size_t stride,
                           int digits) {
  value = std::round(value);
  if (value == 0) return "0";
  for (const Multiple& multiple : multiples) {
    const double count = value / multiple.factor;
    if ((count < 10'000 || multiple.factor > 1000) && std::fmod(value, multiple.factor) == 0)
      return fmt::format("{}{}", count, multiple.name);
  }
  std::size_t chosen = 0;
  while (value < multiples[chosen].factor) chosen += stride;
  return short_decimal(value / multiples[chosen].factor, digits).append(multiples[chosen].name);
}

}  // namespace

Range::Range(const Node& table, bool whole, bool drawn)
    : whole_(whole), open_(drawn && table.find("steps") == nullptr) {
  table.allow_keys(std::array<std::string_view, 4>{"from", "to", "steps", "scale"});
  RangeEnd from = parse_range_end(table, "from");
  RangeEnd to = parse_range_end(table, "to");
  first_ = trim(table.find("from")->text);
  last_ = trim(table.find("to")->text);
  match_units(from, to);
  match_units(to, from);
  if (from.unit != to.unit) {
    table.refuse(fmt::format("the range from {} to {} mixes units", in_quotes(first_), in_quotes(last_)),
                 "Give both ends in the same kind of unit.");
  }
  from_ = from.value;
  to_ = to.value;
  unit_ = from.unit;
  if (!open_ && table.find("steps") == nullptr) {
    table.refuse(R"(the range has no "steps")",
                 std::string(range_example) + " Only the parameters of a block with draws need none.");
  }
  steps_ = open_ ? 2 : parse_whole(range_key(table, "steps").scalar("5")).value_or(0);
  if (steps_ < (from_ == to_ ? 1 : 2))
    table.refuse("steps must be a whole number of at least 2", "It counts the values, both ends included.");
  if (whole && unit_ == Unit::none && std::max(from_, to_) <= 1 && steps_ > 2) {
    table.refuse("its values are whole numbers, and there are none between the ends of this range",
                 R"(For shares, write the ends as percentages or shares of c: from = 0, to = "100%".)");
  }
  logarithmic_ = is_logarithmic(table);
  if (logarithmic_ && (from_ <= 0 || to_ <= 0)) {
    table.refuse("a logarithmic range cannot reach 0",
                 "Give two positive ends; 0 can go beside the range, in a list.");
  }
  digits_ = digits_needed();
}

// Enough to tell neighbours apart, with three to spare.
int Range::digits_needed() const {
  const double span = logarithmic_ ? std::abs(std::log(to_ / from_))
                                   : std::abs(to_ - from_) / std::max(std::abs(from_), std::abs(to_));
  const double needed = span > 0 ? std::ceil(std::log10(static_cast<double>(steps_) / span)) + 3 : 0;
  return static_cast<int>(std::clamp(needed, logarithmic_ || open_ ? 4.0 : 6.0, 15.0));
}

std::string Range::operator[](std::uint64_t step) const {
  if (step == 0) return first_;
  if (step == steps_ - 1) return last_;
  const auto taken = static_cast<double>(step);
  const auto all = static_cast<double>(steps_ - 1);
  if (logarithmic_) return spell(from_ * std::pow(to_ / from_, taken / all));
  return spell((from_ * (all - taken) + to_ * taken) / all);
}

std::string Range::draw(double fraction) const {
  const double least = std::min(from_, to_);
  const double most = std::max(from_, to_);
  // Each whole number gets the stretch up to the next, so that the ends are as likely as the rest.
  const bool counts = whole_ && unit_ == Unit::none;
  const double end = counts ? most + 1 : most;
  const double value =
      logarithmic_ ? least * std::pow(end / least, fraction) : least + (end - least) * fraction;
  if (counts) return spell(std::min(most, std::floor(value)));
  return unit_ == Unit::share ? plain_decimal(value, digits_) + "c" : spell(value);
}

std::string Range::spell(double value) const {
  switch (unit_) {
    case Unit::percent:
      return short_decimal(value, digits_) + "%";
    case Unit::share:
      return spell_share(value, digits_);
    case Unit::bytes:
      return spell_multiple(value, byte_multiples, 2, digits_);
    case Unit::duration:
      return spell_multiple(value, time_multiples, 1, digits_);
    case Unit::none:
      break;
  }
  return whole_ ? fmt::format("{:.0f}", std::round(value)) : short_decimal(value, digits_);
}

}  // namespace arcsweep
