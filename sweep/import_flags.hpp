#pragma once

#include <vector>

#include "io/option.hpp"
#include "sweep/options.hpp"

// The settings of imports and generators as flags: `page_size` is --page-size.
namespace arcsweep {

void add_import_flags(po::options_description& flags);

// A flag that is given several times makes a list.
std::vector<Option> import_flags_given(const po::variables_map& given);

}  // namespace arcsweep
