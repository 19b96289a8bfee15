#include "sweep/import_flags.hpp"

#include <algorithm>

#include "io/generators/generate.hpp"
#include "io/import/settings.hpp"

namespace arcsweep {
namespace {

std::vector<OptionHelp> flagged_options() {
  std::vector<OptionHelp> options(import_options().begin(), import_options().end());
  options.insert(options.end(), generator_options().begin(), generator_options().end());
  return options;
}

std::string flag_for(const OptionHelp& option) {
  std::string flag(option.name);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

}  // namespace

void add_import_flags(po::options_description& flags) {
  for (const OptionHelp& option : flagged_options()) {
    const std::string flag = flag_for(option);
    const std::string help(option.help);
    if (option.value.empty()) {
      flags.add_options()(flag.c_str(), help.c_str());
    } else {
      flags.add_options()(flag.c_str(), po::value<Arguments>()->value_name(std::string(option.value)),
                          help.c_str());
    }
  }
}

std::vector<Option> import_flags_given(const po::variables_map& given) {
  std::vector<Option> options;
  for (const OptionHelp& known : flagged_options()) {
    const std::string flag = flag_for(known);
    if (given.count(flag) == 0) continue;
    Option option{std::string(known.name)};
    const Arguments values = known.value.empty() ? Arguments{"true"} : given[flag].as<Arguments>();
    if (values.size() == 1) {
      option.text = values.front();
    } else {
      for (const std::string& value : values) option.items.push_back({"", value});
    }
    options.push_back(std::move(option));
  }
  return options;
}

}  // namespace arcsweep
