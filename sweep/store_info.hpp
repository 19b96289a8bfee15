#pragma once

#include <filesystem>

namespace arcsweep {

// Whether this is a results store, or one that a run has begun.
bool is_store(const std::filesystem::path& path);

// `sweep info` for a store.
int store_info(const std::filesystem::path& path, bool json);

}  // namespace arcsweep
