#include "sweep/view/text_table.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include <fmt/format.h>

namespace arcsweep {
namespace {

// One long cell must not push every row off the screen.
constexpr std::size_t widest_column = 60;

std::size_t shown_width(std::string_view text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xc0) != 0x80; });
}

void print_cells(const std::vector<TextColumn>& columns, const std::vector<std::size_t>& widths,
                 const std::function<std::string(const TextColumn&)>& cell) {
  std::string line;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (widths[i] == 0) continue;
    const std::string text = cell(columns[i]);
    const std::string padding(widths[i] - std::min(widths[i], shown_width(text)), ' ');
    line += columns[i].align == Align::left ? text + padding : padding + text;
    line += "  ";
  }
  line.erase(line.find_last_not_of(' ') + 1);
  // A user's text must not steer the terminal.
  std::ranges::replace_if(
      line, [](unsigned char byte) { return byte < ' '; }, ' ');
  fmt::print("{}\n", line);
}

}  // namespace

void print_table(const std::vector<TextColumn>& columns, std::size_t rows) {
  std::vector<std::size_t> widths;
  for (const TextColumn& column : columns) {
    std::size_t width = 0;
    for (std::size_t row = 0; row < rows; ++row) width = std::max(width, shown_width(column.cell(row)));
    widths.push_back(
        width == 0 ? 0
                   : std::clamp(shown_width(column.heading), std::min(width, widest_column), widest_column));
  }
  if (std::ranges::any_of(columns, [](const TextColumn& column) { return !column.heading.empty(); }))
    print_cells(columns, widths, [](const TextColumn& column) { return column.heading; });
  for (std::size_t row = 0; row < rows; ++row)
    print_cells(columns, widths, [&](const TextColumn& column) { return column.cell(row); });
}

void print_facts(const std::vector<std::pair<std::string, std::string>>& facts) {
  print_table({{.cell = [&](std::size_t row) { return facts[row].first; }},
               {.cell = [&](std::size_t row) { return facts[row].second; }}},
              facts.size());
}

void finish_output() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
}

}  // namespace arcsweep
