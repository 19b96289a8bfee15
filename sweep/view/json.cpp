#include "sweep/view/json.hpp"

#include <fmt/format.h>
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

Document trace_document(const Forecast::TraceLine& trace) {
  Document sizes = Document::array();
  for (const Forecast::Size& size : trace.sizes)
    sizes.push_back({{"size", size.size}, {"size_spec", size.spelling}, {"size_unit", size.unit}});
  return {{"name", trace.name},
          {"accesses", trace.shape.accesses},
          {"footprint", trace.shape.footprint},
          {"sizes", sizes}};
}

Document policy_document(const Forecast::PolicyLine& line) {
  Document methods = Document::object();
  for (const auto& [method, use] : line.methods)
    methods[std::string(method_name(method))] = {{"points", use.points}, {"batches", use.batches}};
  return {{"trace", line.trace},   {"policy", line.policy}, {"points", line.points},
          {"to_run", line.to_run}, {"methods", methods},    {"memory_bytes", line.memory_bytes}};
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

void print_json(const Forecast& forecast) {
  Document document{{"output", forecast.output},
                    {"points", forecast.points},
                    {"done", forecast.done},
                    {"to_run", forecast.points - forecast.done},
                    {"duplicates", forecast.duplicates},
                    {"too_large", forecast.too_large},
                    {"threads", forecast.threads},
                    {"memory_bytes", forecast.memory_bytes},
                    {"trace_bytes", forecast.trace_bytes},
                    {"estimated_cpu_seconds", forecast.cpu_seconds},
                    {"traces", Document::array()},
                    {"policies", Document::array()}};
  for (const auto& trace : forecast.traces) document["traces"].push_back(trace_document(trace));
  for (const auto& line : forecast.policies) document["policies"].push_back(policy_document(line));
  fmt::print("{}\n", dumped(document, 2));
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
