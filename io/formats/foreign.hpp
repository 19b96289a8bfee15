#pragma once

#include <string>
#include <string_view>

namespace arcsweep {

// Throws an InputError, with the way in, if a file that starts with `head` is of a known kind that no reader
// takes. With `bare_keys`, the user has said that any bytes may come, and only a long signature counts.
void refuse_foreign(const std::string& file, std::string_view head, bool bare_keys);

}  // namespace arcsweep
