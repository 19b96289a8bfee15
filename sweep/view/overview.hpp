#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "io/store/store.hpp"

namespace arcsweep {

struct StoreOverview {
  std::size_t rows = 0;  // Exact ones.
  std::size_t estimates = 0;
  std::size_t failed = 0;  // And not superseded.
  std::size_t superseded = 0;
  std::size_t grids = 0;
  GridRecord latest_grid;
  std::vector<LeftOut> left_out;
  std::optional<std::string> writer;
  std::map<std::string, std::size_t> rows_by_trace;
  std::map<std::string, std::size_t> rows_by_policy;

  // "120 of 400 points (30%) so far; process 4711 on node12 is running it"
  [[nodiscard]] std::string progress() const;
  [[nodiscard]] bool complete() const { return !writer && latest_grid.done >= latest_grid.points; }
};

StoreOverview survey_store(const Store& store, const std::filesystem::path& path);

// How many rows a run superseded, and why; empty if none.
std::string superseded_text(const Superseded& superseded);

// `sweep info` for a store.
int store_info(const std::filesystem::path& path, bool json);

}  // namespace arcsweep
