#include "sweep/plan/plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "core/scaled_point.hpp"
#include "io/store/measure.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

bool is_about_trace(const ParameterError& error) {
  return error.parameter() == "sizes" || error.parameter() == "warmup";
}

InputError placed_refusal(const ParameterError& error, const Block& block, std::uint64_t index,
                          std::string_view trace) {
  const PointSpec spec = block[index];
  const std::string point =
      is_about_trace(error) ? "" : fmt::format("for {} at size {} ", spec.policy->name, spec.size);
  return {block.where(index, error.parameter()),
          fmt::format("{}, {}on the trace {}", error.cause(), point, in_quotes(trace)), error.remedy()};
}

}  // namespace

Plan::Plan(const Grid& grid, const TraceSet& traces, const Tick& tick) : grid_(grid) {
  check_names(traces);
  remarks_.left_out = bad_sources(traces);
  std::size_t all = remarks_.left_out.size();
  Suspects suspects;
  for (std::size_t number = 0; number < grid.traces.size(); ++number) {
    const auto& files = traces.sources()[number].traces;
    for (std::size_t i = 0; files && i < files->size(); ++i, ++all) {
      add_trace(traces, number, (*files)[i], suspects);
      if (tick) tick(number, grid.traces.size());
    }
  }
  for (const auto& [use, error] : suspects.refused) {
    if (!suspects.sound.contains(use)) throw InputError(error);
  }
  if (!grid.skip_bad_traces) refuse_traces(remarks_.left_out, all);
  if (points_.empty() && traces.lacking().empty()) refuse_traces(remarks_.left_out, 0);
  drop_duplicates();
  first_finalist_ = static_cast<std::uint32_t>(points_.size());
}

// The grid has checked its own names, but could not know those of devices.
void Plan::check_names(const TraceSet& traces) const {
  std::map<std::string, const TraceSet::Source*> owners;
  for (const TraceSet::Source& source : traces.sources().first(grid_.traces.size())) {
    for (std::size_t i = 0; source.traces && i < source.traces->size(); ++i) {
      const auto& [name, owner] = *owners.emplace(source.name_of((*source.traces)[i]), &source).first;
      if (owner->name == source.name) continue;
      throw InputError(source.source.where,
                       fmt::format("two traces are named {}; the first is from line {}", in_quotes(name),
                                   owner->source.where.line),
                       R"(Give one of them a [[trace]] block with a name of its own: name = "...".)");
    }
  }
}

void Plan::add_trace(const TraceSet& traces, std::size_t source, const ImportedTrace& file,
                     Suspects& suspects) {
  const TraceSet::Source& origin = traces.sources()[source];
  traces_.push_back({origin.name_of(file), source, file});
  const std::size_t first_block = blocks_.size();
  std::set<std::string> bad_sizes;  // An empty one stands for all.
  std::vector<std::vector<PlanEntry>> by_block;
  for (const GridPolicy& policy : grid_.policies) {
    blocks_.push_back({combinations_, Block(grid_, *origin.grid_trace, policy)});
    const double combinations = combinations_ + blocks_.back().block.count();
    check_point_count(combinations, policy.where);
    combinations_ = static_cast<std::uint32_t>(combinations);
    by_block.push_back(resolve_block(blocks_.back(), bad_sizes, suspects));
  }
  bool used = false;
  for (std::size_t i = 0; i < by_block.size() && !bad_sizes.contains(""); ++i) {
    const PlacedBlock& placed = blocks_[first_block + i];
    // For every policy, so that all are compared on the same cases.
    std::erase_if(by_block[i], [&](const PlanEntry& entry) {
      return !bad_sizes.empty() &&
             bad_sizes.contains(placed.block.size_of(entry.combination - placed.first_combination));
    });
    if (by_block[i].empty()) continue;
    used = true;
    if (placed.block.policy().screen && !file.summary.sampling.sampled()) {
      add_screened(traces, placed, by_block[i]);
    } else {
      points_.insert(points_.end(), by_block[i].begin(), by_block[i].end());
    }
  }
  if (!used) traces_.pop_back();
}

// On the latest trace.
std::vector<PlanEntry> Plan::resolve_block(const PlacedBlock& placed, std::set<std::string>& bad_sizes,
                                           Suspects& suspects) {
  const Block& block = placed.block;
  const PlanTrace& trace = traces_.back();
  const TraceSummary& summary = trace.file.summary;
  std::vector<PlanEntry> entries;
  std::set<std::string> sound_sizes;
  for (std::uint32_t index = 0; index < block.size() && !bad_sizes.contains(""); ++index) {
    const PointSpec spec = block[index];
    if (bad_sizes.contains(spec.size)) continue;
    try {
      const Point point = resolve_point(spec, summary);
      entries.push_back({point_id(summary, spec, point), static_cast<std::uint32_t>(traces_.size() - 1),
                         placed.first_combination + index});
      sound_sizes.insert(spec.size);
      ++(point.cost ? remarks_.priced : remarks_.unpriced);
      if (summary.sampling.sampled()) remarks_.sampling_warnings.insert(sampling_warning(point));
    } catch (const ParameterError& error) {
      if (block.drawn() && !is_about_trace(error)) {
        ++remarks_.passed_over;
        continue;
      }
      const std::string size = error.parameter() == "warmup" ? "" : spec.size;
      remarks_.left_out.push_back({trace.name, size, placed_refusal(error, block, index, trace.name)});
      if (!is_about_trace(error))
        suspects.refused.emplace_back(Use(&block.policy(), size), remarks_.left_out.back().error);
      bad_sizes.insert(size);
      sound_sizes.erase(size);
    }
  }
  for (const std::string& size : sound_sizes) suspects.sound.emplace(&block.policy(), size);
  remarks_.sampling_warnings.erase("");
  return entries;
}

void Plan::add_screened(const TraceSet& traces, const PlacedBlock& placed, std::span<const PlanEntry> exact) {
  const std::uint32_t whole = exact.front().trace;
  const std::optional<std::size_t> source = traces.sample(traces_[whole].file, *placed.block.policy().screen);
  const TraceSet::Source* origin = source ? &traces.sources()[*source] : nullptr;
  const TraceSummary* sample = nullptr;
  std::uint32_t sample_trace = 0;
  if (origin != nullptr && origin->traces && origin->traces->front().summary.sampling.sampled()) {
    const auto [place, is_new] = samples_.try_emplace({whole, *source}, traces_.size());
    if (is_new) traces_.push_back({traces_[whole].name, *source, origin->traces->front()});
    sample_trace = place->second;
    sample = &traces_[sample_trace].file.summary;
  } else if (origin != nullptr && origin->refusal && remarks_.why_no_sample.empty()) {
    remarks_.why_no_sample = origin->refusal->what();
  }
  const std::vector<PlanEntry> first = screening_.enter(
      {placed.block, placed.first_combination, traces_[whole].file.summary, sample, sample_trace}, exact);
  points_.insert(points_.end(), first.begin(), first.end());
}

void Plan::drop_duplicates() {
  std::ranges::sort(points_, {},
                    [](const PlanEntry& entry) { return std::tie(entry.id, entry.combination); });
  const auto same_row = [&](const PlanEntry& left, const PlanEntry& right) {
    return left.id == right.id && traces_[left.trace].name == traces_[right.trace].name;
  };
  const auto end = std::unique(points_.begin(), points_.end(), same_row);
  remarks_.duplicates = static_cast<std::size_t>(points_.end() - end);
  points_.erase(end, points_.end());
  std::ranges::sort(points_, {}, &PlanEntry::combination);
}

void Plan::add_finalists(std::span<const Store* const> stores, bool final) {
  if (!awaits_finalists()) return;
  std::vector<Losses> losses;
  for (const Store* store : stores) losses.emplace_back(store->rows(), grid_.rank_by);
  const auto loss = [&](std::uint32_t trace, PointId id) -> std::optional<double> {
    bool failed = false;
    for (std::size_t i = 0; i < stores.size(); ++i) {
      if (const auto row = stores[i]->find_result(id.hex(), 0)) {
        if (const double found = losses[i](*row); !std::isnan(found)) return found;
        throw InputError({grid_.path.string()},
                         fmt::format("screen cannot rank the points on {}: they lack the measure of rank_by",
                                     in_quotes(traces_[trace].name)),
                         "Rank by another measure; the points that have run are kept.");
      }
      failed = failed || stores[i]->find(traces_[trace].name, id.hex());
    }
    return failed && final ? std::optional(std::numeric_limits<double>::quiet_NaN()) : std::nullopt;
  };
  const auto finalists = screening_.finalists(loss);
  if (!finalists) return;
  has_finalists_ = true;
  std::map<std::pair<PointId, std::uint32_t>, PlanEntry> fresh;
  for (const PlanEntry& entry : *finalists) fresh.try_emplace({entry.id, entry.trace}, entry);
  for (const PlanEntry& entry : points_) fresh.erase({entry.id, entry.trace});
  for (const auto& [key, entry] : fresh) points_.push_back(entry);
  std::ranges::sort(std::span(points_).subspan(first_finalist_), {}, &PlanEntry::combination);
}

const Plan::PlacedBlock& Plan::block_of(std::uint32_t combination) const {
  return *std::prev(std::ranges::upper_bound(blocks_, combination, {}, &PlacedBlock::first_combination));
}

PointSpec Plan::spec(std::uint32_t number) const {
  const PlacedBlock& placed = block_of(points_[number].combination);
  return placed.block[points_[number].combination - placed.first_combination];
}

const Policy& Plan::policy(std::uint32_t number) const {
  return *block_of(points_[number].combination).block.policy().policy;
}

std::string Plan::describe(std::uint32_t number) const {
  const Point stated = stated_point(spec(number), trace(number));
  const std::string settings =
      settings_text(spec(number), stated, whole_shape(trace(number).shape, trace(number).sampling));
  return fmt::format("{}{}{} at size {} on {}{}", stated.policy->name, settings.empty() ? "" : " ", settings,
                     grouped(stated.size), trace(number).sampling.sampled() ? "a sample of " : "",
                     trace_name(number));
}

Catalog Plan::catalog() const {
  Catalog catalog;
  catalog.rank_by = grid_.rank_by;
  std::vector<PointId> name_hashes;
  for (const PlanTrace& trace : traces_) {
    catalog.enter(trace.name, trace.file.summary);
    name_hashes.push_back(hash_text(trace.name));
  }
  for (const GridPolicy& block : grid_.policies) catalog.enter(*block.policy);
  for (const BadTrace& bad : remarks_.left_out)
    catalog.left_out.push_back({bad.name, bad.size, bad.reason()});
  PointId sum;  // The same in any order, and before the finalists are known.
  for (const PlanEntry& entry : points().first(first_finalist_)) {
    sum.high += entry.id.high ^ name_hashes[entry.trace].high;
    sum.low += entry.id.low ^ name_hashes[entry.trace].low;
  }
  if (screens().screened != 0)
    sum =
        hash_text(fmt::format("{};{};{}", sum.hex(), screens().most_finalists, measure_name(grid_.rank_by)));
  catalog.grids.push_back({.id = sum.hex(),
                           .text = grid_.text,
                           .points = points_.size() + (awaits_finalists() ? screens().most_finalists : 0)});
  return catalog;
}

}  // namespace arcsweep
