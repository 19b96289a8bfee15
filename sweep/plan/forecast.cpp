#include "sweep/plan/forecast.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "sweep/view/best.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

std::vector<Forecast::TraceLine> trace_lines(const Plan& plan, const Agenda& agenda) {
  std::vector<Forecast::TraceLine> lines;
  for (std::size_t trace = 0; trace < plan.traces().size(); ++trace)
    lines.push_back({plan.grid().traces[trace].name, plan.traces()[trace].summary().shape});
  for (const std::uint32_t number : agenda.points) {
    Forecast::TraceLine& line = lines[plan.points()[number].trace];
    const PointSpec spec = plan.spec(number);
    line.sizes.insert({size_unit(*spec.policy, line.shape), resolve_point(spec, line.shape).size, spec.size});
  }
  return lines;
}

std::vector<Forecast::PolicyLine> policy_lines(const Plan& plan, const Agenda& agenda) {
  std::vector<Forecast::PolicyLine> lines;
  std::map<std::pair<std::uint32_t, std::string_view>, std::size_t> places;
  const auto line_of = [&](std::uint32_t number) -> Forecast::PolicyLine& {
    const std::string_view policy = plan.policy(number).name;
    const auto [place, is_new] = places.emplace(std::pair(plan.points()[number].trace, policy), lines.size());
    if (is_new) lines.push_back({plan.trace_name(number), policy});
    return lines[place->second];
  };
  for (const std::uint32_t number : agenda.points) ++line_of(number).points;
  for (const auto& [first, twin] : agenda.twins) ++line_of(twin).to_run;
  for (const Agenda::Misfit& misfit : agenda.misfits) ++line_of(misfit.point).to_run;
  for (const Task& task : agenda.tasks) {
    std::set<const Forecast::PolicyLine*> served;
    for (const std::uint32_t number : task.batch.points) {
      Forecast::PolicyLine& line = line_of(number);
      ++line.to_run;
      ++line.methods[task.batch.method].points;
      if (served.insert(&line).second) ++line.methods[task.batch.method].batches;
      line.memory_bytes = std::max(line.memory_bytes, task.batch.demand.memory_bytes);
    }
  }
  return lines;
}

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

}  // namespace

Forecast make_forecast(const Plan& plan, const Agenda& agenda, const BatchLimits& limits,
                       const std::string& output) {
  Forecast forecast{.output = output,
                    .points = agenda.points.size(),
                    .done = agenda.done,
                    .duplicates = plan.duplicates(),
                    .too_large = agenda.misfits.size(),
                    .threads = limits.workers,
                    .memory_bytes = std::min(limits.memory_bytes, peak_memory_bytes(agenda, limits.workers)),
                    .trace_bytes = plan.trace_bytes(),
                    .traces = trace_lines(plan, agenda),
                    .policies = policy_lines(plan, agenda)};
  for (const Task& task : agenda.tasks) forecast.cpu_seconds += task.batch.demand.nanoseconds / 1e9;
  return forecast;
}

void print_forecast(const Forecast& forecast) {
  print_trace_lines(forecast.traces);
  fmt::print("\n");
  print_policy_lines(forecast.policies);
  fmt::print("\n");
  const std::size_t to_run = forecast.points - forecast.done;
  std::vector<std::pair<std::string, std::string>> facts{
      {"store", forecast.output},
      {"points", fmt::format("{}: {} done, {} to run", grouped(forecast.points), grouped(forecast.done),
                             grouped(to_run))}};
  if (forecast.duplicates != 0)
    facts.emplace_back("left out", counted(forecast.duplicates, "other spelling") + " of these points");
  if (to_run > forecast.too_large) {
    facts.emplace_back(
        "memory", fmt::format("up to {} on {}, and {} of mapped traces", bytes_text(forecast.memory_bytes),
                              counted(forecast.threads, "thread"), bytes_text(forecast.trace_bytes)));
    facts.emplace_back("time", fmt::format("roughly {} of one core", seconds_text(forecast.cpu_seconds)));
  }
  print_facts(facts);
}

}  // namespace arcsweep
