#pragma once

namespace arcsweep {

// Lets HDF5 read what h5py writes with compression="lzf", a filter that only h5py ships.
void register_lzf_filter();

}  // namespace arcsweep
