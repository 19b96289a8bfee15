#pragma once

#include <filesystem>

#include "io/formats/read.hpp"

namespace arcsweep {

// A user's own HDF5 file: the dataset `key`, and optionally `write`, `time`, `size` and `priority`.
void read_hdf5_columns(const std::filesystem::path& file, const ReadSettings& settings, RecordSink& sink);

}  // namespace arcsweep
