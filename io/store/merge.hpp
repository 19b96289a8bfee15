#pragma once

#include "io/store/store.hpp"

namespace arcsweep {

// Adds a part's rows and catalog to `whole`; where a trace name has other content in the part, the part is
// taken to be the later. Throws InputError, without a location, if the two have different counts for a point.
// `catalog` stands in for the part's own.
void merge_store(Store& whole, const Store& part, const Catalog& catalog);
inline void merge_store(Store& whole, const Store& part) { merge_store(whole, part, part.catalog()); }

}  // namespace arcsweep
