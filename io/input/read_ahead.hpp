#pragma once

#include "io/input/stream.hpp"

namespace arcsweep {

// The same bytes and errors, which a thread of the result's own takes from `source` before they are needed.
// Nothing else may touch `source` while the result lives.
Stream read_ahead(Stream& source);

}  // namespace arcsweep
