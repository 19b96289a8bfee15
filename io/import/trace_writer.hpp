#pragma once

#include "io/import/context.hpp"
#include "io/import/run_builder.hpp"

namespace arcsweep {

// Writes the context's output whole or not at all, and sets the summary's hash.
void write_trace(LinkedTrace& trace, const std::string& source_stamp, ImportContext& context);

}  // namespace arcsweep
