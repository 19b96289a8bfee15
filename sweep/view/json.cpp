#include "sweep/view/json.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace arcsweep {
namespace {

using Document = nlohmann::ordered_json;

// File names need not be valid UTF-8.
std::string dumped(const Document& document, int indent) {
  return document.dump(indent, ' ', false, Document::error_handler_t::replace);
}

std::string json_cell(const Cell& cell) {
  if (const auto* text = std::get_if<std::string_view>(&cell)) return dumped(*text, -1);
  if (const auto* real = std::get_if<double>(&cell)) return dumped(*real, -1);
  return is_missing(cell) ? "null" : cell_text(cell);
}

}  // namespace

void print_json(std::span<const Column* const> columns, std::span<const RowIndex> rows) {
  std::vector<std::string> keys;
  for (const Column* column : columns) keys.push_back(dumped(column->name(), -1) + ": ");
  std::vector<std::string> members(columns.size());
  fmt::print("[");
  for (std::size_t place = 0; place < rows.size(); ++place) {
    for (std::size_t i = 0; i < columns.size(); ++i)
      members[i] = keys[i] + json_cell(columns[i]->at(rows[place]));
    fmt::print("{}\n{{{}}}", place == 0 ? "" : ",", fmt::join(members, ", "));
  }
  fmt::print("\n]\n");
}

void print_json(const StoreOverview& overview) {
  Document document{{"kind", "results"},
                    {"rows", overview.rows},
                    {"estimates", overview.estimates},
                    {"failed", overview.failed},
                    {"superseded", overview.superseded},
                    {"points", overview.latest_grid.points},
                    {"done", overview.latest_grid.done},
                    {"running", overview.writer.has_value()},
                    {"grids", overview.grids},
                    {"traces", overview.rows_by_trace},
                    {"policies", overview.rows_by_policy},
                    {"left_out", Document::array()}};
  for (const auto& [trace, size, reason] : overview.left_out)
    document["left_out"].push_back({{"trace", trace}, {"size", size}, {"reason", reason}});
  fmt::print("{}\n", dumped(document, 2));
}

}  // namespace arcsweep
