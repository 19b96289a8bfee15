#pragma once

#include <filesystem>
#include <string_view>

#include "io/store/store.hpp"

// Reading a store together with its journal, which is safe during a run. All throw InputError.
namespace arcsweep {

// The file that a path stands for, so that links to a store share its journal and its lock.
std::filesystem::path real_store_path(const std::filesystem::path& path);

// Whether there is a store, or a run has begun one. Says nothing of what the file holds.
bool store_exists(const std::filesystem::path& path);

// Whether this is a results store, or one that a run has begun.
bool is_store(const std::filesystem::path& path);

Store load_store(const std::filesystem::path& path);
// Empty if there is none.
Store load_store_if_any(const std::filesystem::path& path);

// The HDF5 file alone; empty if there is none.
Store read_store_if_any(const std::filesystem::path& path);
void apply_journal_record(std::string_view record, Store& store, const std::filesystem::path& path);

}  // namespace arcsweep
