#pragma once

#include <optional>
#include <string_view>

#include "io/input/stream.hpp"

namespace arcsweep {

// Whether a file that starts so is text: in UTF-8, a code page, UTF-16 or UTF-32.
bool is_text(std::string_view head);

// The same text in UTF-8, if `text` is in UTF-16 or UTF-32. The result reads from `text`.
std::optional<Stream> narrowed(Stream& text);

}  // namespace arcsweep
