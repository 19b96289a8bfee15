#pragma once

#include "io/import/collector.hpp"
#include "io/import/page_map.hpp"
#include "io/import/run_builder.hpp"

namespace arcsweep {

// A trace that is ready to be written. Only its page map is in memory.
struct BuiltTrace {
  PageMap pages;
  TraceSummary summary;  // Without hash, sources and settings.
};

// Goes twice through the requests: to find and number the pages, then to link accesses into runs.
// Throws InputError, at `where`, if there are none or too many.
BuiltTrace build_trace(const Collector& collected, const ImportSettings& settings, const Location& where,
                       RunSpools& spools);

}  // namespace arcsweep
