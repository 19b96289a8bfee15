#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "sweep/grid/grid.hpp"

namespace arcsweep {

// The keys of a [[policy]] block that are no parameters.
std::span<const std::string_view> policy_block_keys();

// Whether a word of the command line is a file of source, and not a policy's name.
bool is_policy_file(std::string_view word);

// An axis for each key of the block but its `own_keys`. Throws InputError.
std::vector<Axis> parameter_axes(const Node& block, std::string_view owner,
                                 std::span<const Parameter> declared,
                                 std::span<const std::string_view> own_keys);

// One for each of the block's names or sources. Throws InputError.
std::vector<GridPolicy> read_policy_block(const Node& block, const Grid& grid, const GridNotify& notify);

}  // namespace arcsweep
