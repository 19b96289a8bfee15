#pragma once

#include <functional>
#include <string>

#include "io/input/stream.hpp"

namespace arcsweep {

enum class Archive { tar, zip };

// Visits each regular file, with its path in the archive. Throws a PackingError at any damage, and unless the
// archive ends as it should: a tar file with its closing zeros, a zip file with a list of just these members.
void for_each_member(Stream& packed, Archive kind,
                     const std::function<void(const std::string& member, Stream& contents)>& visit);

}  // namespace arcsweep
