#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <arcsweep/errors.hpp>

namespace arcsweep {

// A setting as the user gave it, in a [[trace]] block or as a flag. A scalar is its text; an array has
// `items` without names, and a table has `items` with names. The readers throw InputError at `where`.
struct Option {
  std::string name;  // With underscores: "page_size".
  std::string text;
  std::vector<Option> items;
  Location where;

  [[nodiscard]] const std::string& scalar() const;
  [[nodiscard]] std::uint64_t whole(std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] double real(double least, double most) const;   // "30%" is 0.3.
  [[nodiscard]] std::uint64_t bytes(std::uint64_t most) const;  // At least 1.
  [[nodiscard]] std::int64_t duration_ns() const;
  // Which of `words` it is, in any letter case.
  [[nodiscard]] std::size_t choice(const std::vector<std::string_view>& words) const;
  // An array's items under this option's name, or else the option itself.
  [[nodiscard]] std::vector<Option> list() const;
  // On one line.
  [[nodiscard]] std::string spelling() const;

  [[noreturn]] void refuse(const std::string& cause, const std::string& remedy) const;
};

// Null if there is none.
const Option* find_option(std::span<const Option> options, std::string_view name);
void refuse_unknown_options(std::span<const Option> options, std::span<const std::string_view> valid);

struct OptionHelp {
  std::string_view name;
  std::string_view value;  // Empty for a switch.
  std::string_view help;
};

}  // namespace arcsweep
