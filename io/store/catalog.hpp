#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/policy.hpp"
#include "io/store/measure.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

// A grid that was run into a store.
struct GridRecord {
  std::string id;  // A hash of its points, which comments and order do not change.
  std::string text;
  std::uint64_t points = 0;
  std::uint64_t done = 0;  // Those that had a row, ok or failed, when it last ran.

  bool operator==(const GridRecord&) const = default;
};

// A trace that a grid went on without.
struct LeftOut {
  std::string trace;
  std::string size;  // As spelled, if the trace was left out at that size alone.
  std::string reason;

  bool operator==(const LeftOut&) const = default;
};

// One sample of a named trace.
struct SampleName {
  std::string trace;
  double share = 1;
  std::uint64_t seed = 0;

  bool operator==(const SampleName&) const = default;
  bool operator<(const SampleName& other) const {
    return std::tie(trace, share, seed) < std::tie(other.trace, other.share, other.seed);
  }
};

// What a store knows beside its rows.
struct Catalog {
  using Texts = std::map<std::string, std::string, std::less<>>;
  using ByPolicy = std::map<std::string, std::map<std::string, std::string>>;

  std::map<std::string, TraceSummary> traces;  // By hash.
  Texts current_hashes;                        // What each trace name stands for now.
  ByPolicy defaults;                           // Each parameter's, as spelled.
  std::vector<GridRecord> grids;               // The latest last.

  std::map<SampleName, std::string> current_samples;  // Their hashes.
  ByPolicy follows;       // For a parameter whose default follows others, their names with commas.
  Texts sources;          // The text of users' policies, by hash.
  Texts current_sources;  // The hash that each such policy's name stands for now.

  // Of the latest grid.
  std::vector<LeftOut> left_out;
  Measure rank_by = Measure::misses;

  // A trace, or a sample of it.
  void enter(const std::string& name, const TraceSummary& trace);
  void enter(const Policy& policy);

  // Takes in a later catalog. Returns whether it had anything new.
  bool adopt(const Catalog& later);
};

}  // namespace arcsweep
