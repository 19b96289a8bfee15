// A dry run's tables and its JSON.
#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "sweep/plan/forecast.hpp"
#include "sweep/view/closing.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

using ForecastJson = nlohmann::ordered_json;

// More are summed up.
constexpr std::size_t most_traces_listed = 12;

std::string sizes_text(const std::set<Forecast::Size>& sizes) {
  constexpr std::size_t most_listed = 8;
  const auto text = [](const Forecast::Size& size) { return size_text(size.size, size.unit, size.spelling); };
  if (sizes.size() > most_listed)
    return fmt::format("{} from {} to {}", counted(sizes.size(), "size"), text(*sizes.begin()),
                       text(*sizes.rbegin()));
  std::vector<std::string> texts;
  texts.reserve(sizes.size());
  for (const Forecast::Size& size : sizes) texts.push_back(text(size));
  return fmt::format("{}", fmt::join(texts, "; "));
}

std::string methods_text(const Forecast::PolicyLine& line) {
  std::vector<std::string> texts;
  for (const auto& [method, use] : line.methods) {
    texts.push_back(fmt::format("{}: {} in {} {}", method_name(method), grouped(use.points),
                                grouped(use.batches), use.batches == 1 ? "pass" : "passes"));
  }
  return fmt::format("{}", fmt::join(texts, "; "));
}

void print_trace_lines(std::span<const Forecast::TraceLine> lines) {
  const auto unit = [&](std::size_t i) {
    return lines[i].shape.page_bytes == 0 ? "objects" : bytes_text(lines[i].shape.page_bytes) + " pages";
  };
  print_table({{"trace", Align::left, [&](std::size_t i) { return lines[i].name; }},
               {"sample", Align::right,
                [&](std::size_t i) {
                  return lines[i].sampling < 1 ? fmt::format("{:g}%", 100 * lines[i].sampling) : "";
                }},
               {"accesses", Align::right, [&](std::size_t i) { return grouped(lines[i].shape.accesses); }},
               {"footprint", Align::right, [&](std::size_t i) { return grouped(lines[i].shape.footprint); }},
               {"of", Align::left, unit},
               {"cache sizes", Align::left, [&](std::size_t i) { return sizes_text(lines[i].sizes); }}},
              lines.size());
}

void print_policy_lines(std::span<const Forecast::PolicyLine> lines) {
  const auto memory = [&](std::size_t i) {
    return lines[i].methods.empty() ? "" : bytes_text(lines[i].memory_bytes);
  };
  print_table({{"trace", Align::left, [&](std::size_t i) { return lines[i].trace; }},
               {"policy", Align::left, [&](std::size_t i) { return std::string(lines[i].policy); }},
               {"points", Align::right, [&](std::size_t i) { return grouped(lines[i].points); }},
               {"to run", Align::right, [&](std::size_t i) { return grouped(lines[i].to_run); }},
               {"memory", Align::right, memory},
               {"method", Align::left, [&](std::size_t i) { return methods_text(lines[i]); }}},
              lines.size());
}

bool mixes_units(const Forecast::TraceLine& line) {
  return !line.sizes.empty() && line.sizes.begin()->unit != line.sizes.rbegin()->unit;
}

// The shortest, the median and the longest.
std::vector<Forecast::TraceLine> typical_traces(std::vector<Forecast::TraceLine> lines) {
  std::ranges::stable_sort(lines, {}, [](const Forecast::TraceLine& line) { return line.shape.accesses; });
  std::vector<Forecast::TraceLine> typical{lines.front(), lines[lines.size() / 2], lines.back()};
  typical[0].name += " (shortest)";
  typical[1].name += " (median)";
  typical[2].name += " (longest)";
  return typical;
}

std::vector<Forecast::PolicyLine> sum_over_traces(std::span<const Forecast::PolicyLine> lines) {
  std::vector<Forecast::PolicyLine> sums;
  for (const Forecast::PolicyLine& line : lines) {
    auto sum = std::ranges::find(sums, line.policy, &Forecast::PolicyLine::policy);
    if (sum == sums.end()) sum = sums.insert(sum, {.policy = line.policy});
    sum->points += line.points;
    sum->to_run += line.to_run;
    sum->memory_bytes = std::max(sum->memory_bytes, line.memory_bytes);
    for (const auto& [method, use] : line.methods) {
      sum->methods[method].points += use.points;
      sum->methods[method].batches += use.batches;
    }
  }
  return sums;
}

ForecastJson trace_document(const Forecast::TraceLine& trace) {
  ForecastJson sizes = ForecastJson::array();
  for (const Forecast::Size& size : trace.sizes)
    sizes.push_back({{"size", size.size}, {"size_spec", size.spelling}, {"size_unit", size.unit}});
  return {{"name", trace.name},
          {"sampling", trace.sampling},
          {"accesses", trace.shape.accesses},
          {"footprint", trace.shape.footprint},
          {"sizes", sizes}};
}

ForecastJson policy_document(const Forecast::PolicyLine& line) {
  ForecastJson methods = ForecastJson::object();
  for (const auto& [method, use] : line.methods)
    methods[std::string(method_name(method))] = {{"points", use.points}, {"batches", use.batches}};
  return {{"trace", line.trace},   {"policy", line.policy}, {"points", line.points},
          {"to_run", line.to_run}, {"methods", methods},    {"memory_bytes", line.memory_bytes}};
}

}  // namespace

void print_forecast(const Forecast& forecast) {
  const bool many = forecast.traces.size() > most_traces_listed;
  print_trace_lines(many ? typical_traces(forecast.traces) : forecast.traces);
  fmt::print("\n");
  print_policy_lines(many ? sum_over_traces(forecast.policies) : forecast.policies);
  fmt::print("\n");
  const std::size_t to_run = forecast.points - forecast.done;
  std::vector<std::pair<std::string, std::string>> facts{{"store", forecast.output}};
  if (many) {
    std::uint64_t accesses = 0;
    for (const Forecast::TraceLine& line : forecast.traces) accesses += line.shape.accesses;
    facts.emplace_back("traces", fmt::format("{}, with {} accesses in all; --json lists each",
                                             grouped(forecast.traces.size()), grouped(accesses)));
  }
  facts.emplace_back("points", fmt::format("{}: {} done, {} to run", grouped(forecast.points),
                                           grouped(forecast.done), grouped(to_run)));
  if (forecast.finalists != 0) facts.emplace_back("then", "up to " + counted(forecast.finalists, "finalist"));
  if (forecast.duplicates != 0)
    facts.emplace_back("left out", counted(forecast.duplicates, "other spelling") + " of these points");
  if (to_run > forecast.too_large) {
    facts.emplace_back("memory",
                       fmt::format("up to {} on {}, rows included, and {} of mapped traces",
                                   bytes_text(forecast.memory_bytes), counted(forecast.threads, "thread"),
                                   bytes_text(forecast.trace_bytes)));
    facts.emplace_back("time", fmt::format("roughly {} of one core", seconds_text(forecast.cpu_seconds)));
  }
  print_facts(facts);
  if (std::ranges::any_of(forecast.traces, mixes_units)) fmt::print("\n{}\n", mixed_units_note);
}

void print_json(const Forecast& forecast) {
  ForecastJson document{{"output", forecast.output},
                        {"points", forecast.points},
                        {"done", forecast.done},
                        {"to_run", forecast.points - forecast.done},
                        {"duplicates", forecast.duplicates},
                        {"finalists", forecast.finalists},
                        {"too_large", forecast.too_large},
                        {"threads", forecast.threads},
                        {"memory_bytes", forecast.memory_bytes},
                        {"rows_bytes", forecast.rows_bytes},
                        {"trace_bytes", forecast.trace_bytes},
                        {"estimated_cpu_seconds", forecast.cpu_seconds},
                        {"traces", ForecastJson::array()},
                        {"policies", ForecastJson::array()}};
  for (const auto& trace : forecast.traces) document["traces"].push_back(trace_document(trace));
  for (const auto& line : forecast.policies) document["policies"].push_back(policy_document(line));
  // File names need not be valid UTF-8.
  fmt::print("{}\n", document.dump(2, ' ', false, ForecastJson::error_handler_t::replace));
}

}  // namespace arcsweep
