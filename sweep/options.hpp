#pragma once

#include <optional>
#include <string_view>

#include <boost/program_options.hpp>

#include "sweep/command.hpp"

namespace arcsweep {

namespace po = boost::program_options;

// Parses a command's arguments; words that are no option are a vector<string> under "operands".
// For --help it prints `usage` and the options, and returns nothing. Throws InputError.
std::optional<po::variables_map> parse_options(const Arguments& arguments, std::string_view usage,
                                               po::options_description options);

// The operands, which must number from `least` to `most`; `what` names them in the error.
std::vector<std::string> operands(const po::variables_map& given, std::size_t least, std::size_t most,
                                  std::string_view what);

}  // namespace arcsweep
