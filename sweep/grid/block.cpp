#include "sweep/grid/block.hpp"

#include <span>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

// The places of a case's axes.
enum CasePlace : std::uint8_t { case_size, case_warmup, case_rate, case_first_cost };

// As the digits of a number: the last axis changes fastest.
std::vector<std::uint64_t> axis_indices(std::span<const Axis* const> axes, std::uint64_t number) {
  std::vector<std::uint64_t> indices(axes.size());
  for (std::size_t place = axes.size(); place-- > 0;) {
    indices[place] = number % axes[place]->size();
    number /= axes[place]->size();
  }
  return indices;
}

}  // namespace

Block::Block(const Grid& grid, const GridTrace& trace, const GridPolicy& policy)
    : grid_(&grid),
      policy_(&policy),
      shares_of_bytes_(
          policy.shares_of_bytes.value_or(trace.shares_of_bytes.value_or(grid.shares_of_bytes))) {
  const std::optional<Axis>& sizes = policy.sizes ? policy.sizes : trace.sizes ? trace.sizes : grid.sizes;
  if (!sizes) {
    throw InputError(
        policy.where,
        fmt::format("no cache sizes are given for {} on {}", policy.policy->name, in_quotes(trace.name)),
        R"(Add sizes = [1000, "256MiB", "5%"] at the top of the file, above the first block.)");
  }
  case_axes_ = {&*sizes, trace.warmup ? &*trace.warmup : &grid.warmup, &trace.rate};
  if (grid.cost) {
    for (const Axis& axis : *grid.cost) case_axes_.push_back(&axis);
  }
  for (const Axis* axis : case_axes_) cases_ *= static_cast<double>(axis->size());
  for (const Axis& axis : policy.parameters) {
    setting_axes_.push_back(&axis);
    settings_ *= static_cast<double>(axis.size());
  }
  if (policy.screen && !policy.draws && settings_ > 1) added_defaults_ = 1;
  settings_ = policy.draws ? static_cast<double>(policy.draws->size())
                           : settings_ + static_cast<double>(added_defaults_);
}

Spellings Block::setting(std::uint64_t number) const {
  if (policy_->draws) return (*policy_->draws)[number];
  if (number < added_defaults_) return fixed_values(policy_->parameters);
  const std::vector<std::uint64_t> indices = axis_indices(setting_axes_, number - added_defaults_);
  Spellings spellings;
  for (std::size_t place = 0; place < indices.size(); ++place)
    spellings.emplace(setting_axes_[place]->name(), (*setting_axes_[place])[indices[place]]);
  return spellings;
}

PointSpec Block::operator[](std::uint64_t point) const {
  const std::vector<std::uint64_t> indices = axis_indices(case_axes_, case_of(point));
  const auto value = [&](std::size_t place) { return (*case_axes_[place])[indices[place]]; };
  PointSpec spec{.policy = policy_->policy,
                 .size = value(case_size),
                 .parameters = setting(setting_of(point)),
                 .rate = parse_real(value(case_rate)).value_or(default_rate),
                 .warmup = value(case_warmup),
                 .timeline = grid_->timeline,
                 .shares_of_bytes = shares_of_bytes_};
  if (grid_->cost) spec.cost.emplace();
  for (std::size_t place = case_first_cost; place < indices.size(); ++place)
    spec.cost->emplace(case_axes_[place]->name(), value(place));
  return spec;
}

Location Block::where(std::uint64_t point, std::string_view key) const {
  Location found = policy_->where;
  const auto search = [&](std::span<const Axis* const> axes, std::uint64_t number) {
    const std::vector<std::uint64_t> indices = axis_indices(axes, number);
    for (std::size_t place = 0; place < axes.size(); ++place) {
      if (axes[place]->name() == key) found = axes[place]->where(indices[place]);
    }
  };
  search(case_axes_, case_of(point));
  if (!drawn() && setting_of(point) >= added_defaults_)
    search(setting_axes_, setting_of(point) - added_defaults_);
  return found;
}

}  // namespace arcsweep
