#pragma once

#include "io/hdf5.hpp"
#include "io/store/catalog.hpp"

namespace arcsweep {

void write_catalog(hdf5::Group& root, const Catalog& catalog);

// All but what is current, which the rows tell.
Catalog read_catalog(const hdf5::Group& root);

}  // namespace arcsweep
