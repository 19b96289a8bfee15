#pragma once

#include "io/import/page_map.hpp"
#include "io/import/run_builder.hpp"

namespace arcsweep {

// Writes the file whole or not at all, and sets the summary's hash.
void write_trace(const std::filesystem::path& output, const RunSpools& spools, const PageMap& pages,
                 const std::string& source_stamp, TraceSummary& summary);

}  // namespace arcsweep
