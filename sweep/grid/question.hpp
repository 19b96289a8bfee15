#pragma once

#include <string>
#include <vector>

#include "sweep/grid/grid.hpp"

namespace arcsweep {

// A grid as `sweep --trace` spells it. Values are as they were typed, with commas between those of a list.
struct Question {
  std::vector<std::string> traces;
  std::vector<std::string> policies;  // Names, or files of source.
  std::vector<std::string> settings;  // "p_max=c/3,c" for every policy that has it, "arc.p_max=c" for one.
  std::vector<Option> top_keys;
  std::vector<Option> trace_keys;
};

// The grid file that asks the same. Compiles as read_grid does, and throws InputError.
std::string grid_text_for(const Question& question, const GridNotify& notify);

}  // namespace arcsweep
