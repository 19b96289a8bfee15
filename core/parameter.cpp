#include "core/parameter.hpp"

#include <algorithm>
#include <cmath>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

// Values are held as doubles, which count exactly up to here.
constexpr double largest_exact = 0x1p53;

double parse_amount(std::string_view text, const Scale& scale) {
  if (const auto pages = parse_whole(text)) return static_cast<double>(*pages);
  if (const auto share = parse_share(text)) return share->of(scale.size);
  if (scale.in_bytes) return static_cast<double>(parse_bytes(text));
  throw InputError(
      in_quotes(text) + " is not an amount of cache",
      R"(Write a whole number of pages, or a share of c such as "c/3", "2c/3", "0.1c" or "10%".)");
}

std::string parse_choice(std::string_view text, std::span<const std::string_view> choices) {
  std::string choice = lower_case(trim(text));
  if (std::ranges::find(choices, choice) != choices.end()) return choice;
  throw InputError(in_quotes(text) + " is not one of its values", suggest(text, choices));
}

Value parse_value(const Parameter& parameter, std::string_view text, const Scale& scale) {
  switch (parameter.kind) {
    case Kind::amount:
      return parse_amount(text, scale);
    case Kind::pages:
      return std::floor(parse_amount(text, scale));
    case Kind::bytes:
      if (const auto share = parse_share(text)) return std::floor(share->of(scale.size_bytes));
      return static_cast<double>(parse_bytes(text));
    case Kind::duration:
      return static_cast<double>(parse_duration_ns(text)) / 1e9;
    case Kind::real:
      if (const auto number = parse_real(text)) return *number;
      throw InputError(in_quotes(text) + " is not a number", "Write one such as 0.5 or 3e-4.");
    case Kind::integer:
      if (const auto number = parse_whole(text)) return static_cast<double>(*number);
      throw InputError(in_quotes(text) + " is not a whole number", "Write one such as 0 or 8.");
    case Kind::flag:
      return parse_choice(text, std::vector<std::string_view>{"true", "false"});
    case Kind::choice:
      return parse_choice(text, parameter.choices);
    case Kind::text:
      break;
  }
  return parameter.normalise != nullptr ? parameter.normalise(text) : std::string(trim(text));
}

void check_bounds(const Parameter& parameter, std::string_view text, double number, const Scale& scale) {
  const auto bound = [&](std::string_view spelling, double otherwise) {
    return spelling.empty() ? otherwise : std::get<double>(parse_value(parameter, spelling, scale));
  };
  const double unbounded = parameter.kind == Kind::real ? HUGE_VAL : largest_exact - 1;
  if (number >= bound(parameter.least, 0) && number <= bound(parameter.most, unbounded)) return;
  const std::string_view least = parameter.least.empty() ? "0" : parameter.least;
  const std::string at_size =
      parameter.scales() ? fmt::format(" (it is {} at c = {})", number, scale.size) : "";
  throw InputError(in_quotes(text) + " is out of range" + at_size,
                   !parameter.most.empty() ? fmt::format("Give a value from {} to {}.", least, parameter.most)
                                           : fmt::format("Give a value of at least {}{}.", least,
                                                         number > unbounded ? " and below 2^53" : ""));
}

Value resolve_value(const Parameter& parameter, std::string_view text, const Scale& scale) {
  try {
    Value value = parse_value(parameter, text, scale);
    if (const double* number = std::get_if<double>(&value)) check_bounds(parameter, text, *number, scale);
    return value;
  } catch (const InputError& error) {
    throw ParameterError(std::string(parameter.name), error.cause(), error.remedy());
  }
}

}  // namespace

const Parameter& find_parameter(std::span<const Parameter> declared, std::string_view name) {
  const auto found = std::ranges::find(declared, name, &Parameter::name);
  if (found != declared.end()) return *found;
  std::vector<std::string_view> names;
  for (const Parameter& parameter : declared) names.push_back(parameter.name);
  throw ParameterError(std::string(name), "unknown parameter", suggest(name, names));
}

Settings resolve_settings(std::span<const Parameter> declared, const Spellings& given, const Scale& scale) {
  for (const auto& entry : given) find_parameter(declared, entry.first);
  Settings settings(declared, std::vector<Value>(declared.size()));
  for (const Parameter& parameter : declared) {
    if (const auto spelled = given.find(parameter.name); spelled != given.end()) {
      settings.set(parameter.name, resolve_value(parameter, spelled->second, scale));
    } else if (parameter.derive != nullptr) {
      settings.set(parameter.name, parameter.derive(settings, scale));
    } else {
      settings.set(parameter.name, resolve_value(parameter, parameter.fallback, scale));
    }
  }
  return settings;
}

}  // namespace arcsweep
