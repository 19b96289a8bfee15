#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "io/store/store.hpp"

// A shard's store outlives its array, and may describe traces that have been replaced since. So a task of an
// array leaves a receipt beside its store once that describes the present grid, and the merge job asks for
// it.
namespace arcsweep {

struct Receipt {
  std::string array_job;
  Catalog catalog;  // What the present grid's names stand for. The store may know more from earlier grids.
};

// To be called when the store or its journal has the plan's catalog. Does nothing outside a SLURM array.
void leave_receipt(const std::filesystem::path& store, const Catalog& catalog);

std::optional<Receipt> read_receipt(const std::filesystem::path& store);
void remove_receipt(const std::filesystem::path& store);

}  // namespace arcsweep
