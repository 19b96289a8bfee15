#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "io/store/store.hpp"

// Reading a store together with its journal, which is safe during a run. All throw InputError.
namespace arcsweep {

// The file that a path stands for, so that links to a store share its journal and its lock.
std::filesystem::path real_store_path(const std::filesystem::path& path);

// Whether there is a store, or a run has begun one. Says nothing of what the file holds.
bool store_exists(const std::filesystem::path& path);

Store load_store(const std::filesystem::path& path);
// Empty if there is none.
Store load_store_if_any(const std::filesystem::path& path);

// The HDF5 file alone; empty if there is none.
Store read_store_if_any(const std::filesystem::path& path);
void apply_journal_record(std::string_view record, Store& store, const std::filesystem::path& path);

struct StoreOverview {
  std::size_t rows = 0;
  std::size_t failed = 0;  // And not superseded.
  std::size_t superseded = 0;
  std::size_t grids = 0;
  GridRecord latest_grid;
  std::optional<std::string> writer;
  std::map<std::string, std::size_t> rows_by_trace;
  std::map<std::string, std::size_t> rows_by_policy;

  // "120 of 400 points (30%) so far; process 4711 on node12 is running it"
  [[nodiscard]] std::string progress() const;
  [[nodiscard]] bool complete() const { return !writer && latest_grid.done >= latest_grid.points; }
};

StoreOverview survey_store(const Store& store, const std::filesystem::path& path);

}  // namespace arcsweep
