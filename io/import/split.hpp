#pragma once

#include "io/import.hpp"

// A split source is a folder: a trace for each device, and an index that is written last.
namespace arcsweep {

// The traces in the folder, if all are there and current.
std::optional<std::vector<ImportedTrace>> find_split(const std::filesystem::path& folder,
                                                     const std::vector<std::filesystem::path>& files);

// Each trace is written here, and then moved to its place. The folder's lock is this file's.
std::filesystem::path split_workfile(const std::filesystem::path& folder);

// The folder must exist, and the caller hold its lock. With `resume`, traces in it that are current stay.
std::vector<ImportedTrace> write_split(const TraceSource& source, const std::filesystem::path& folder,
                                       bool resume, const ImportControl& control);

}  // namespace arcsweep
