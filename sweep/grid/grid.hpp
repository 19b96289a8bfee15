#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/policy.hpp"
#include "io/import.hpp"
#include "io/store/measure.hpp"
#include "sweep/grid/axis.hpp"
#include "sweep/grid/draws.hpp"

namespace arcsweep {

// The samples of one trace are each a GridTrace, all of one name. One that is split stands for all its
// devices.
struct GridTrace {
  std::string name;
  TraceSource source;
  std::optional<Axis> sizes;
  std::optional<Axis> warmup;
  Axis rate;
  std::optional<bool> shares_of_bytes;

  [[nodiscard]] bool sampled() const { return find_option(source.options, "sampling") != nullptr; }
};

// Every setting of a block runs on a sample, and only the best run exactly.
struct Screen {
  std::string sampling;
  std::uint32_t keep = 10;
  Location where;
};

// Of a trace that is not sampled itself.
GridTrace sample_of(const GridTrace& trace, const Screen& screen);

// One policy of a [[policy]] block.
struct GridPolicy {
  const Policy* policy = nullptr;
  std::vector<Axis> parameters;
  std::optional<Axis> sizes;
  Location where;
  std::optional<Draws> draws;  // In place of the product of the parameters.
  std::optional<Screen> screen;
  std::optional<bool> shares_of_bytes;
};

inline constexpr const char* default_import_folder = ".arcsweep";

// A grid file, checked as far as is possible without reading its traces.
struct Grid {
  std::filesystem::path path;    // Empty for a grid that the command line gave.
  std::filesystem::path folder;  // What its paths are relative to.
  std::string text;
  std::filesystem::path output;
  std::filesystem::path import_folder;
  std::optional<Axis> sizes;
  Axis warmup{"warmup", "0"};
  std::uint32_t timeline = 0;
  bool shares_of_bytes = false;
  bool skip_bad_traces = false;
  Measure rank_by = Measure::misses;
  std::optional<std::vector<Axis>> cost;
  std::vector<GridTrace> traces;
  std::vector<GridPolicy> policies;
  std::vector<Option> slurm;
};

using GridNotify = std::function<void(const std::string&)>;

// "-" is standard input. Both compile and load the policies that the grid names by their source, of which
// `notify` is told, and throw InputError.
Grid read_grid(const std::filesystem::path& path, const GridNotify& notify = {});
Grid parse_grid(std::string text, const std::filesystem::path& path = {}, const GridNotify& notify = {});

}  // namespace arcsweep
