#include "sweep/plan/forecast.hpp"

#include <algorithm>
#include <numeric>

#include "core/scaled_point.hpp"
#include "jobs/scheduler.hpp"

namespace arcsweep {
namespace {

// What a run costs beside its replays, as measured: planning, recording and writing a row; a sample of its
// timeline; opening a trace and keeping its summary; mapping and checking a byte of it.
constexpr double row_nanoseconds = 15e3;
constexpr double sample_nanoseconds = 200;
constexpr double trace_nanoseconds = 3e6;
constexpr double trace_byte_nanoseconds = 0.3;

// On rank 0, while it writes the store.
constexpr std::uint64_t bytes_per_row = 1024;
constexpr std::uint64_t bytes_per_sample = 80;
constexpr std::uint64_t bytes_per_summary = 48 << 10;

// Those that a rank keeps mapped beside one for each thread.
constexpr std::size_t spare_traces = 2;

std::vector<Forecast::TraceLine> trace_lines(const Plan& plan, const Agenda& agenda) {
  std::vector<Forecast::TraceLine> lines;
  for (const PlanTrace& trace : plan.traces()) {
    const TraceSummary& summary = trace.file.summary;
    lines.push_back({trace.name, whole_shape(summary.shape, summary.sampling), summary.sampling.share});
  }
  for (const std::uint32_t number : agenda.points) {
    Forecast::TraceLine& line = lines[plan.points()[number].trace];
    const PointSpec spec = plan.spec(number);
    const Point point = stated_point(spec, plan.trace(number));
    line.sizes.insert({size_unit(point, line.shape), point.size, spec.size});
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

// Of the traces that the agenda's tasks read, largest first.
std::vector<std::uint64_t> trace_file_bytes(const Plan& plan, const Agenda& agenda) {
  std::set<std::size_t> used;
  for (const Task& task : agenda.tasks) used.insert(task.trace);
  std::vector<std::uint64_t> sizes;
  sizes.reserve(used.size());
  for (const std::size_t trace : used)
    sizes.push_back(mapped_bytes(plan.traces()[trace].file.summary, Needs::all()));
  std::ranges::sort(sizes, std::greater{});
  return sizes;
}

std::uint64_t count_rows(const Plan& plan, const Agenda& agenda, const Store& store) {
  return store.rows().size() + agenda.to_run() + agenda.copies.size() +
         (plan.awaits_finalists() ? plan.screens().most_finalists : 0);
}

std::uint64_t count_samples(const Plan& plan, const Agenda& agenda, const Store& store) {
  std::uint64_t samples = 0;
  for (RowIndex row = 0; row < store.rows().size(); ++row) samples += store.timeline(row).size();
  if (plan.grid().timeline == 0) return samples;
  for (const Task& task : agenda.tasks) {
    const std::uint32_t first = task.batch.points.front();
    samples += task.batch.points.size() * (1 + agenda.twins.count(first)) * plan.point(first).timeline;
  }
  return samples + (plan.awaits_finalists() ? plan.screens().most_finalists * plan.grid().timeline : 0);
}

double cpu_seconds(const Plan& plan, const Agenda& agenda, const Store& store) {
  if (agenda.to_run() == 0 && !plan.awaits_finalists()) return 0;
  double nanoseconds = row_nanoseconds * static_cast<double>(count_rows(plan, agenda, store)) +
                       sample_nanoseconds * static_cast<double>(count_samples(plan, agenda, store)) +
                       (plan.awaits_finalists() ? plan.screens().finalists_nanoseconds : 0);
  for (const Task& task : agenda.tasks) nanoseconds += task_nanoseconds(task);
  for (const std::uint64_t bytes : trace_file_bytes(plan, agenda))
    nanoseconds += trace_nanoseconds + trace_byte_nanoseconds * static_cast<double>(bytes);
  return nanoseconds / 1e9;
}

}  // namespace

std::uint64_t rows_bytes(std::uint64_t rows, std::uint64_t samples) {
  return rows * bytes_per_row + samples * bytes_per_sample;
}

std::uint64_t rows_bytes(const Plan& plan, const Agenda& agenda, const Store& store) {
  return rows_bytes(count_rows(plan, agenda, store), count_samples(plan, agenda, store)) +
         plan.traces().size() * bytes_per_summary;
}

std::uint64_t peak_trace_bytes(const Plan& plan, const Agenda& agenda, std::size_t threads) {
  std::vector<std::uint64_t> sizes = trace_file_bytes(plan, agenda);
  sizes.resize(std::min(sizes.size(), threads + spare_traces));
  return std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{0});
}

Forecast make_forecast(const Plan& plan, const Agenda& agenda, const Store& store, const BatchLimits& limits,
                       const std::string& output) {
  const std::uint64_t own_bytes = rows_bytes(plan, agenda, store);
  return {
      .output = output,
      .points = agenda.points.size(),
      .done = agenda.done,
      .duplicates = plan.remarks().duplicates,
      .finalists = plan.awaits_finalists() ? plan.screens().most_finalists : 0,
      .too_large = agenda.misfits.size(),
      .threads = limits.workers,
      .memory_bytes = own_bytes + std::min(limits.memory_bytes, peak_memory_bytes(agenda, limits.workers)),
      .rows_bytes = own_bytes,
      .trace_bytes = peak_trace_bytes(plan, agenda, limits.threads),
      .cpu_seconds = cpu_seconds(plan, agenda, store),
      .traces = trace_lines(plan, agenda),
      .policies = policy_lines(plan, agenda)};
}

}  // namespace arcsweep
