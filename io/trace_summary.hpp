#pragma once

#include "io/hdf5.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

// A summary is a group's attributes, its subgroups `settings` and `skipped`, and its datasets `position`,
// `unique` and `active`: the same in an imported trace and in a results store. The subgroups `settled` and
// `sampling` and the attribute `notes` are there only if they have something to say.
void write_summary(hdf5::Group& group, const TraceSummary& summary);
TraceSummary read_summary(const hdf5::Group& group);

}  // namespace arcsweep
