#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sweep/view/best.hpp"

// Rows of a store on standard output.
namespace arcsweep {

// The few columns that people look at first, and the measure's. The winners of `contests` are marked.
void print_overview(const Store& store, std::span<const RowIndex> rows, Measure measure,
                    std::span<const Contest> contests = {});

void print_columns(std::span<const Column* const> columns, std::span<const RowIndex> rows);
void print_csv(std::span<const Column* const> columns, std::span<const RowIndex> rows);

// Quoted where CSV needs it, and behind an apostrophe where a spreadsheet would run it as a formula.
std::string csv_text(std::string_view text);

}  // namespace arcsweep
