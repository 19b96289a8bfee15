#include "sweep/view/units.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {

std::string grouped(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(number), noun, number == 1 ? "" : "s");
}

std::string bytes_text(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  constexpr std::array<std::string_view, 6> units{"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  double count = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; count >= 1024; count /= 1024) ++unit;
  return fmt::format("{:.{}g} {}", count, count < 999 ? 3 : 4, units.at(unit));
}

std::string size_text(std::uint64_t size, std::string_view unit, std::string_view spelling) {
  std::string resolved = unit == "bytes" ? bytes_text(size) : grouped(size);
  if (parse_whole(spelling)) return resolved;
  if (unit != "bytes" || parse_percent(spelling)) return fmt::format("{} = {}", spelling, resolved);
  // In the user's own multiple: 1GB is not 954 MiB.
  const std::size_t digits = std::min(spelling.find_first_not_of("0123456789._"), spelling.size());
  std::string multiple = lower_case(trim(spelling.substr(digits)));
  for (char& letter : multiple) letter = letter == 'i' ? letter : static_cast<char>(std::toupper(letter));
  return fmt::format("{} {}", spelling.substr(0, digits), multiple);
}

std::string seconds_text(double seconds) {
  if (seconds < 0.9995) return fmt::format("{:.0f} ms", std::max(1.0, seconds * 1000));
  if (seconds < 59.5) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  const auto whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

std::string percent_text(double ratio) { return fmt::format("{:.2f}%", 100 * ratio); }

std::string shell_word(std::string_view text) {
  const auto is_safe = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-./:,+@%").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_safe)) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  return word + "'";
}

}  // namespace arcsweep
