#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "sweep/plan/agenda.hpp"

namespace arcsweep {

// What a dry run tells.
struct Forecast {
  struct Size {
    std::string_view unit;
    std::uint64_t size = 0;
    std::string spelling;

    bool operator<(const Size& other) const {
      return std::tie(unit, size) < std::tie(other.unit, other.size);
    }
  };
  struct TraceLine {
    std::string name;
    TraceShape shape;  // Of the whole, also for a sample.
    double sampling = 1;
    std::set<Size> sizes;
  };
  struct MethodUse {
    std::size_t points = 0;
    std::size_t batches = 0;
  };
  struct PolicyLine {
    std::string trace;
    std::string_view policy;
    std::size_t points = 0;
    std::size_t to_run = 0;
    std::map<Method, MethodUse> methods;
    std::uint64_t memory_bytes = 0;  // Of the largest batch.
  };

  std::string output;
  std::size_t points = 0;
  std::size_t done = 0;
  std::size_t duplicates = 0;
  std::size_t finalists = 0;  // At most, if they are not known yet.
  std::size_t too_large = 0;
  std::size_t threads = 0;
  std::uint64_t memory_bytes = 0;  // Of the points that run at once, and the rows.
  std::uint64_t rows_bytes = 0;
  std::uint64_t trace_bytes = 0;
  double cpu_seconds = 0;
  std::vector<TraceLine> traces;
  std::vector<PolicyLine> policies;
};

// What rank 0 needs for so many rows, with so many samples in all their timelines.
std::uint64_t rows_bytes(std::uint64_t rows, std::uint64_t samples);
// The same for the store that the agenda leads to, with its traces' summaries.
std::uint64_t rows_bytes(const Plan& plan, const Agenda& agenda, const Store& store);
// The most that a rank of so many threads has mapped at once.
std::uint64_t peak_trace_bytes(const Plan& plan, const Agenda& agenda, std::size_t threads);

Forecast make_forecast(const Plan& plan, const Agenda& agenda, const Store& store, const BatchLimits& limits,
                       const std::string& output);

void print_forecast(const Forecast& forecast);
void print_json(const Forecast& forecast);

}  // namespace arcsweep
