#include "io/option.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

template <class Parse>
auto parse_option(const Option& option, Parse parse) {
  const std::string& text = option.scalar();
  try {
    return parse(text);
  } catch (const InputError& error) {
    option.refuse(error.cause(), error.remedy());
  }
}

}  // namespace

void Option::refuse(const std::string& cause, const std::string& remedy) const {
  throw InputError(where, name + ": " + cause, remedy);
}

const std::string& Option::scalar() const {
  if (!items.empty()) refuse("it takes one value", "Give just one.");
  if (trim(text).empty()) refuse("it is empty", "Give a value, or leave it out.");
  return text;
}

std::uint64_t Option::whole(std::uint64_t least, std::uint64_t most) const {
  std::optional<std::uint64_t> value = parse_whole(scalar());
  // "1e6"
  if (const auto real = parse_real(text);
      !value && real && *real >= 0 && *real <= 0x1p53 && *real == std::floor(*real))
    value = static_cast<std::uint64_t>(*real);
  if (value && *value >= least && *value <= most) return *value;
  refuse(in_quotes(text) + " is not valid", fmt::format("Give a whole number from {} to {}.", least, most));
}

double Option::real(double least, double most) const {
  const std::optional<Ratio> percent = parse_percent(scalar());
  const std::optional<double> value = percent ? percent->of(1) : parse_real(text);
  if (value && *value >= least && *value <= most) return *value;
  refuse(in_quotes(text) + " is not valid", fmt::format("Give a number from {:g} to {:g}.", least, most));
}

std::uint64_t Option::bytes(std::uint64_t most) const {
  const std::uint64_t value = parse_option(*this, parse_bytes);
  if (value >= 1 && value <= most) return value;
  refuse(in_quotes(text) + " is not valid", fmt::format("Give a size from 1 byte to {} GiB.", most >> 30));
}

std::int64_t Option::duration_ns() const { return parse_option(*this, parse_duration_ns); }

std::size_t Option::choice(const std::vector<std::string_view>& words) const {
  std::string word = lower_case(trim(scalar()));
  std::ranges::replace(word, '_', '-');
  const auto found = std::ranges::find(words, word);
  if (found == words.end()) refuse("unknown value " + in_quotes(text), suggest(text, words));
  return static_cast<std::size_t>(found - words.begin());
}

std::vector<Option> Option::list() const {
  if (items.empty() || !items.front().name.empty()) return {*this};
  std::vector<Option> named = items;
  for (Option& item : named) {
    item.name = name;
    if (item.where.file.empty()) item.where = where;
  }
  return named;
}

std::string Option::spelling() const {
  if (items.empty()) return text;
  std::vector<std::string> parts;
  for (const Option& item : items)
    parts.push_back((item.name.empty() ? "" : item.name + "=") + item.spelling());
  if (items.front().name.empty()) return fmt::format("[{}]", fmt::join(parts, ", "));
  std::ranges::sort(parts);
  return fmt::format("{{{}}}", fmt::join(parts, ", "));
}

const Option* find_option(std::span<const Option> options, std::string_view name) {
  const auto found = std::ranges::find(options, name, &Option::name);
  return found == options.end() ? nullptr : &*found;
}

void refuse_unknown_options(std::span<const Option> options, std::span<const std::string_view> valid) {
  for (const Option& option : options) {
    if (std::ranges::find(valid, option.name) == valid.end())
      throw InputError(option.where, "unknown setting " + in_quotes(option.name),
                       suggest(option.name, valid));
  }
}

}  // namespace arcsweep
