#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

// Aligned text on standard output.
namespace arcsweep {

enum class Align : std::uint8_t { left, right };

struct TextColumn {
  std::string heading;
  Align align = Align::left;
  std::function<std::string(std::size_t row)> cell;
};

// Leaves out columns that are empty throughout.
void print_table(const std::vector<TextColumn>& columns, std::size_t rows);

// A line for each label and its value.
void print_facts(const std::vector<std::pair<std::string, std::string>>& facts);

// Throws if anything printed was lost, as on a full disk.
void finish_output();

}  // namespace arcsweep
