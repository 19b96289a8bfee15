#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/policy.hpp"
#include "io/import.hpp"
#include "sweep/grid/axis.hpp"

namespace arcsweep {

struct GridTrace {
  std::string name;
  TraceSource source;
  std::optional<Axis> sizes;
  std::optional<Axis> warmup;
  Axis rate;
};

// One policy of a [[policy]] block.
struct GridPolicy {
  const Policy* policy = nullptr;
  std::vector<Axis> parameters;
  std::optional<Axis> sizes;
  Location where;
};

// A grid file, checked as far as is possible without reading its traces.
struct Grid {
  std::filesystem::path path;
  std::string text;
  std::filesystem::path output;
  std::filesystem::path import_folder;
  std::optional<Axis> sizes;
  Axis warmup{"warmup", "0"};
  std::uint32_t timeline = 0;
  std::optional<std::vector<Axis>> cost;
  std::vector<GridTrace> traces;
  std::vector<GridPolicy> policies;
  std::vector<Option> slurm;

  // What varies for one policy on one trace: sizes, warm-up and rate, then the policy's parameters, then the
  // cost model's. Throws InputError if the two have no sizes.
  [[nodiscard]] std::vector<const Axis*> axes(const GridTrace& trace, const GridPolicy& policy) const;
};

// Throws InputError.
Grid read_grid(const std::filesystem::path& path);

}  // namespace arcsweep
