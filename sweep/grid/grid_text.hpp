#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace arcsweep {

// Stands for bytes of a legacy code page. They do no harm in a comment.
inline constexpr std::string_view undecodable = "\xef\xbf\xbd";

// A grid file as UTF-8 with line feeds, however its editor saved it. Throws InputError.
std::string read_grid_text(const std::filesystem::path& path);

}  // namespace arcsweep
