#pragma once

#include <cstdint>
#include <string>

#include "io/import.hpp"
#include "io/store/row.hpp"

namespace arcsweep {

// A trace that points run on. A sample has the name of the whole.
struct PlanTrace {
  std::string name;
  std::size_t source = 0;  // In the TraceSet.
  ImportedTrace file;
};

// All that a plan keeps of a point.
struct PlanEntry {
  PointId id;
  std::uint32_t trace = 0;        // Into the plan's traces.
  std::uint32_t combination = 0;  // Among all that the grid spells.
};

}  // namespace arcsweep
