#pragma once

#include <span>
#include <string>
#include <vector>

#include <arcsweep/errors.hpp>

#include "sweep/plan/trace_set.hpp"

namespace arcsweep {

// A trace that cannot be read, or does not suit the grid.
struct BadTrace {
  std::string name;
  std::string size;  // As spelled, if only that size is at fault.
  InputError error;

  // The error's first line.
  [[nodiscard]] std::string reason() const;
};

// Those that cannot be read.
std::vector<BadTrace> bad_sources(const TraceSet& traces);

// A line for each, and each remedy once in a row.
std::string list_bad_traces(std::span<const BadTrace> bad);

// Throws one InputError for all, if there are any. `traces` counts the good ones too.
void refuse_traces(std::span<const BadTrace> bad, std::size_t traces);

}  // namespace arcsweep
