#include "sweep/options.hpp"

#include <iostream>

#include <arcsweep/errors.hpp>

#include "core/base/text.hpp"
#include "jobs/team.hpp"

namespace arcsweep {

std::optional<po::variables_map> parse_options(const Arguments& arguments, std::string_view usage,
                                               po::options_description options) {
  options.add_options()("help,h", "show this help");
  po::options_description all;
  all.add(options).add_options()("operands", po::value<std::vector<std::string>>()->default_value({}, ""));
  po::variables_map given;
  try {
    // An abbreviation that works today would break when a later release adds a flag.
    constexpr int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    po::positional_options_description positional;
    positional.add("operands", -1);
    po::store(po::command_line_parser(arguments).options(all).positional(positional).style(style).run(),
              given);
    if (given.count("help") != 0) {
      if (is_first_rank()) std::cout << usage << "\n\nOptions:\n" << options;
      return std::nullopt;
    }
    po::notify(given);
  } catch (const po::unknown_option& error) {
    std::vector<std::string> flags;
    for (const auto& option : options.options()) flags.push_back("--" + option->long_name());
    throw InputError(
        "unknown option " + in_quotes(error.get_option_name()),
        suggest(error.get_option_name(), std::vector<std::string_view>(flags.begin(), flags.end())));
  } catch (const po::error& error) {
    throw InputError(error.what(), "See --help.");
  }
  return given;
}

std::vector<std::string> operands(const po::variables_map& given, std::size_t least, std::size_t most,
                                  std::string_view what) {
  auto words = given["operands"].as<std::vector<std::string>>();
  if (words.size() < least) throw InputError("missing " + std::string(what), "See --help.");
  if (words.size() > most) throw InputError("unexpected argument " + in_quotes(words[most]), "See --help.");
  return words;
}

}  // namespace arcsweep
