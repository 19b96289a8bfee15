#pragma once

#include <filesystem>
#include <vector>

#include "sweep/grid/grid.hpp"

namespace arcsweep {

// A path of the grid in `folder`: relative to that, or to the home folder after "~/".
std::filesystem::path grid_path(const Node& node, const std::filesystem::path& folder);

// The traces of a [[trace]] block: one for each file, unless it combines them. Throws InputError.
std::vector<GridTrace> read_trace_block(const Node& block, const std::filesystem::path& folder);

// A trace of that block at each of its shares and seeds: itself without `sampling`, or at 100%. Throws
// InputError.
std::vector<GridTrace> with_sampling(const GridTrace& trace, const Node& block);

}  // namespace arcsweep
