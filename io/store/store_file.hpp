#pragma once

#include <cstdint>
#include <filesystem>

#include "io/store/store.hpp"

// A store as an HDF5 file, in the layout that docs/results.md describes.
namespace arcsweep {

inline constexpr std::int64_t store_format_version = 1;

// Whether this is an HDF5 file that calls itself a results store. Does not throw.
bool is_store_file(const std::filesystem::path& path);

// Throws InputError for a file that is foreign, damaged or of a newer format.
Store read_store(const std::filesystem::path& path);

// Replaces the file whole, or not at all.
void write_store(const Store& store, const std::filesystem::path& path);

}  // namespace arcsweep
