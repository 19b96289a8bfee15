#include "sweep/plan/trace_set.hpp"

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <system_error>

#include <fmt/format.h>
#include <unistd.h>

#include "sweep/plan/bad_traces.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {

TraceSet::TraceSet(const Grid& grid, const Tick& tick) : grid_(grid) {
  for (const GridTrace& trace : grid.traces) {
    sources_.push_back({trace.name, &trace, trace.source});
    look_again(sources_.size() - 1);
    if (tick) tick(sources_.size(), grid.traces.size());
  }
  list_samples();
}

std::vector<std::size_t> TraceSet::lacking() const {
  std::vector<std::size_t> numbers;
  for (std::size_t number = 0; number < sources_.size(); ++number) {
    if (sources_[number].lacking()) numbers.push_back(number);
  }
  return numbers;
}

std::optional<std::size_t> TraceSet::sample(const ImportedTrace& trace, const Screen& screen) const {
  const auto found = samples_.find({trace.path, screen.sampling});
  return found == samples_.end() ? std::nullopt : std::optional(found->second);
}

// From the imported trace: that is quicker to read than its source, and is one device of it.
void TraceSet::list_samples() {
  std::vector<Source> added;
  for (const GridPolicy& policy : grid_.policies) {
    if (!policy.screen) continue;
    const Screen& screen = *policy.screen;
    for (const Source& whole : sources_) {
      if (whole.grid_trace == nullptr || whole.grid_trace->sampled() || !whole.traces) continue;
      for (const ImportedTrace& trace : *whole.traces) {
        if (!samples_.try_emplace({trace.path, screen.sampling}, sources_.size() + added.size()).second)
          continue;
        const Option sampling{.name = "sampling", .text = screen.sampling, .where = screen.where};
        added.push_back({.name = whole.name_of(trace), .source = {{trace.path}, {sampling}, screen.where}});
      }
    }
  }
  for (Source& source : added) {
    sources_.push_back(std::move(source));
    look_again(sources_.size() - 1);
  }
}

void TraceSet::look_again(std::size_t source) {
  try {
    sources_[source].traces = find_imported(sources_[source].source, grid_.import_folder);
  } catch (const InputError& error) {
    refuse(source, Refusal::of(error));
  }
}

void TraceSet::settle(std::size_t source, std::vector<ImportedTrace> traces) {
  sources_[source].traces = std::move(traces);
}

// A fault inside a trace's file is named after the grid's line that led there.
void TraceSet::refuse(std::size_t source, const Refusal& refusal) {
  const Location& where = sources_[source].source.where;
  const bool placed = !where.file.empty() && refusal.place.starts_with(where.file + ":");
  sources_[source].traces.reset();
  sources_[source].refusal.emplace(placed ? Location{} : where, refusal.place + refusal.cause,
                                   refusal.remedy);
}

void TraceSet::mark_damaged(std::size_t source, const ImportedTrace& trace, const Refusal& refusal) {
  if (!trace.cached) return refuse(source, refusal);
  if (!removed_.insert(trace.path).second) {
    throw std::runtime_error(fmt::format("{}{}, right after it was imported anew\n  Check that disk.",
                                         refusal.place, refusal.cause));
  }
  std::filesystem::remove(trace.path);
  for (Source& user : sources_) {
    const bool has_it = user.traces && std::ranges::count(*user.traces, trace.path, &ImportedTrace::path) > 0;
    if (has_it) user.traces.reset();
  }
  // Its samples were refused for the same damage.
  std::erase_if(samples_, [&](const auto& entry) {
    return entry.first.first == trace.path && sources_[entry.second].refusal;
  });
}

void TraceSet::refuse_bad() const {
  if (!grid_.skip_bad_traces) refuse_traces(bad_sources(*this), grid_.traces.size());
}

std::optional<std::string> check_disk_space(const TraceSet& traces) {
  const std::vector<std::size_t> lacking = traces.lacking();
  if (lacking.empty()) return std::nullopt;
  const std::filesystem::path& folder = traces.grid().import_folder;
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error && ::access(folder.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error.value() == ENOSPC || error.value() == EDQUOT)
    throw std::system_error(error, "cannot make the folder for imported traces " + folder.string());
  if (error) {
    throw InputError({folder.string()}, "cannot make the folder for imported traces: " + error.message(),
                     "Set import_folder in the grid to a folder that you may write to.");
  }

  std::uint64_t kept_bytes = 0;
  std::uint64_t scratch_bytes = 0;
  for (const std::size_t source : lacking) {
    const ImportDemand demand = import_demand(traces.sources()[source].source);
    kept_bytes += demand.disk_bytes;
    scratch_bytes = std::max(scratch_bytes, demand.scratch_bytes);
  }
  const std::uint64_t free_bytes = std::filesystem::space(folder, error).available;
  if (error || kept_bytes + scratch_bytes <= free_bytes) return std::nullopt;
  return fmt::format(
      "Warning: too little disk space: the imports need about {}, and {} has {} free\n"
      "  Make room, or set import_folder in the grid. That is a guess, so they are tried; finished ones are "
      "kept.",
      bytes_text(kept_bytes + scratch_bytes), folder.string(), bytes_text(free_bytes));
}

}  // namespace arcsweep
