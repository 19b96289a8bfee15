#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

#include <arcsweep/parameter.hpp>

// From the spellings of a grid to a policy's settings.
namespace arcsweep {

// Parameter values as the grid spells them, by name.
using Spellings = std::map<std::string, std::string, std::less<>>;

// Throws a ParameterError, with the nearest valid name, if none is called `name`.
const Parameter& find_parameter(std::span<const Parameter> declared, std::string_view name);

// Parses, fills in defaults and checks bounds; throws ParameterError.
Settings resolve_settings(std::span<const Parameter> declared, const Spellings& given, const Scale& scale);

}  // namespace arcsweep
