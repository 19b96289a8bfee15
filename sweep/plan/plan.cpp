#include "sweep/plan/plan.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "core/quantity.hpp"
#include "core/text.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

// The places of axes in Grid::axes().
enum AxisPlace : std::uint8_t { size_place, warmup_place, rate_place, first_parameter_place };

// A fault inside a trace's file is named after the grid's line that led there.
TraceFile open_grid_trace(const Grid& grid, const GridTrace& trace, const Notify& notify) {
  try {
    return open_source(trace.source, grid.import_folder, notify);
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (message.starts_with(grid.path.string() + ":")) throw;
    const std::string place = message.substr(0, message.rfind(error.cause()));
    throw InputError(trace.source.where, place + error.cause(), error.remedy());
  }
}

}  // namespace

Plan::Plan(const Grid& grid, const Notify& notify) : grid_(grid) {
  for (std::uint32_t trace = 0; trace < grid.traces.size(); ++trace) {
    traces_.push_back(open_grid_trace(grid, grid.traces[trace], notify));
    for (const GridPolicy& policy : grid.policies) add_block(trace, policy);
  }
  drop_duplicates();
}

void Plan::add_block(std::uint32_t trace, const GridPolicy& policy) {
  blocks_.push_back({combinations_, &policy, grid_.axes(grid_.traces[trace], policy)});
  std::uint64_t count = 1;
  for (const Axis* axis : blocks_.back().axes) count *= axis->size();
  const TraceSummary& summary = traces_[trace].summary();
  for (; count > 0; --count, ++combinations_) {
    try {
      const Point resolved = resolve_point(spell(combinations_), summary.shape);
      points_.push_back({point_id(summary, resolved), trace, combinations_});
      priced_ += resolved.cost ? 1 : 0;
    } catch (const ParameterError& error) {
      refuse(error, trace, combinations_);
    }
  }
}

void Plan::drop_duplicates() {
  std::ranges::sort(points_, {}, [](const Entry& entry) { return std::tie(entry.id, entry.combination); });
  const auto same_row = [](const Entry& left, const Entry& right) {
    return left.id == right.id && left.trace == right.trace;
  };
  points_.erase(std::unique(points_.begin(), points_.end(), same_row), points_.end());
  std::ranges::sort(points_, {}, &Entry::combination);
}

const Plan::Block& Plan::block_of(std::uint32_t combination) const {
  return *std::prev(std::ranges::upper_bound(blocks_, combination, {}, &Block::first_combination));
}

// As the digits of a number: the last axis changes fastest.
std::vector<std::uint64_t> Plan::value_indices(std::uint32_t combination) const {
  const Block& block = block_of(combination);
  std::vector<std::uint64_t> indices(block.axes.size());
  std::uint64_t rest = combination - block.first_combination;
  for (std::size_t place = indices.size(); place-- > 0;) {
    indices[place] = rest % block.axes[place]->size();
    rest /= block.axes[place]->size();
  }
  return indices;
}

PointSpec Plan::spell(std::uint32_t combination) const {
  const Block& block = block_of(combination);
  const std::vector<std::uint64_t> indices = value_indices(combination);
  const auto value = [&](std::size_t place) { return (*block.axes[place])[indices[place]]; };
  PointSpec spec{.policy = block.policy->policy,
                 .size = value(size_place),
                 .rate = parse_real(value(rate_place)).value_or(default_rate),
                 .warmup = value(warmup_place),
                 .timeline = grid_.timeline};
  const std::size_t first_cost_place = first_parameter_place + block.policy->parameters.size();
  Spellings cost;
  for (std::size_t place = first_parameter_place; place < block.axes.size(); ++place)
    (place < first_cost_place ? spec.parameters : cost).emplace(block.axes[place]->name(), value(place));
  if (grid_.cost) spec.cost = std::move(cost);
  return spec;
}

void Plan::refuse(const ParameterError& error, std::uint32_t trace, std::uint32_t combination) const {
  const Block& block = block_of(combination);
  const std::vector<std::uint64_t> indices = value_indices(combination);
  Location where = block.policy->where;
  for (std::size_t place = 0; place < indices.size(); ++place) {
    if (block.axes[place]->name() == error.parameter()) where = block.axes[place]->where(indices[place]);
  }
  const PointSpec spec = spell(combination);
  const bool general = error.parameter() == "sizes" || error.parameter() == "warmup";
  const std::string point = general ? "" : fmt::format("for {} at size {} ", spec.policy->name, spec.size);
  throw InputError(
      where, fmt::format("{}, {}on the trace {}", error.cause(), point, in_quotes(grid_.traces[trace].name)),
      error.remedy());
}

const Policy& Plan::policy(std::uint32_t number) const {
  return *block_of(points_[number].combination).policy->policy;
}

std::string Plan::describe(std::uint32_t number) const {
  const Point resolved = point(number);
  const std::string settings = settings_text(spec(number), resolved, trace(number).shape);
  return fmt::format("{}{}{} at size {} on {}", resolved.policy->name, settings.empty() ? "" : " ", settings,
                     grouped(resolved.size), trace_name(number));
}

std::uint64_t Plan::trace_bytes() const {
  std::uint64_t bytes = 0;
  for (const TraceFile& file : traces_) {
    bytes += std::filesystem::file_size(file.path());
  }
  return bytes;
}

Catalog Plan::catalog() const {
  Catalog catalog;
  std::vector<PointId> name_hashes;
  for (std::size_t trace = 0; trace < traces_.size(); ++trace) {
    const TraceSummary& summary = traces_[trace].summary();
    catalog.traces.emplace(summary.hash, summary);
    catalog.current_hashes.emplace(grid_.traces[trace].name, summary.hash);
    name_hashes.push_back(hash_text(grid_.traces[trace].name));
  }
  for (const GridPolicy& block : grid_.policies) {
    auto& defaults = catalog.defaults[std::string(block.policy->name)];
    for (const Parameter& parameter : block.policy->parameters)
      defaults.emplace(parameter.name, parameter.fallback);
  }
  PointId sum;  // The same in any order.
  for (const Entry& entry : points_) {
    sum.high += entry.id.high ^ name_hashes[entry.trace].high;
    sum.low += entry.id.low ^ name_hashes[entry.trace].low;
  }
  catalog.grids.push_back({.id = sum.hex(), .text = grid_.text, .points = points_.size()});
  return catalog;
}

}  // namespace arcsweep
