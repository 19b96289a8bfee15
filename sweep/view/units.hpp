#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Numbers and words as people read them.
namespace arcsweep {

// "1,234,567"
std::string grouped(std::uint64_t number);
// "1 point", "1,024 points"
std::string counted(std::uint64_t number, std::string_view noun);
// "12.3 MiB"
std::string bytes_text(std::uint64_t bytes);
// "5% = 38,127", "1 GB": a cache's size, from its spelling in the grid.
std::string size_text(std::uint64_t size, std::string_view unit, std::string_view spelling);
// "14 ms", "3.2 s", "4 min 10 s", "2 h 5 min"
std::string seconds_text(double seconds);
// "38.93%" for 0.3893
std::string percent_text(double ratio);
// The text as one word of a shell command, in quotes if it needs them.
std::string shell_word(std::string_view text);

}  // namespace arcsweep
