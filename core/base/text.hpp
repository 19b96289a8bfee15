#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace arcsweep {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

// The trimmed parts between separators; empty parts are kept.
std::vector<std::string_view> split(std::string_view text, char separator);

// A user's text for a message: in quotes, cut short, with control characters escaped.
std::string in_quotes(std::string_view text);

// The remedy for an unknown name: the nearest valid one, if any is near, and the list.
std::string suggest(std::string_view unknown, std::span<const std::string_view> valid);

}  // namespace arcsweep
