#include "core/replay/meter.hpp"

#include <numeric>

#include <fmt/format.h>

namespace arcsweep {

Meter::Meter(const Trace& trace, const Point& point)
    : accesses_(trace.shape.accesses),
      warmup_(point.warmup),
      tiers_(std::max<std::size_t>(1, tier_count(point))) {
  if (!point.cost) return;
  cost_ = std::make_shared<CostModel>(*point.cost, trace);
  seconds_by_outcome_.resize(1 + tiers_);
  totals_.assign(cost_->priorities(), {std::vector<std::int64_t>(1 + tiers_)});
}

Demand Meter::demand(const TraceShape& trace, const Point& point) {
  if (!point.cost) return {};
  const std::uint64_t log_bytes = std::min(trace.accesses, Segment::longest);
  return {8.0 * static_cast<double>(trace.accesses + trace.footprint),
          log_bytes + trace.footprint * CostModel::bytes_per_page};
}

std::span<const std::uint8_t> Meter::assigned_priorities() const {
  return cost_ ? cost_->assigned_priorities() : std::span<const std::uint8_t>{};
}

HitLog Meter::blank_log(const Segment& segment) {
  if (!reads(segment)) return nullptr;
  log_.assign(segment.accesses(), 0);
  return log_.data();
}

void Meter::add(const Segment& segment) {
  if (!reads(segment)) return;
  const std::uint8_t* outcomes = log_.data();
  for (std::size_t run = 0; run < segment.runs; outcomes += segment.lengths[run++])
    price(segment, run, outcomes);
}

void Meter::price(const Segment& segment, std::size_t run, const std::uint8_t* outcomes) {
  const std::uint64_t bytes = segment.bytes[run];
  const auto assigned = cost_->assigned_priorities();
  if (bytes != priced_bytes_) {
    for (std::size_t tier = 0; tier < tiers_; ++tier)
      seconds_by_outcome_[1 + tier] = cost_->hit_seconds(tier, bytes);
    priced_bytes_ = bytes;
  }
  double total_seconds = seconds_;
  for (std::uint32_t k = 0; k < segment.lengths[run]; ++k) {
    const Page page = segment.pages[run] + k;
    seconds_by_outcome_[0] = cost_->miss_seconds(page);
    const double seconds = seconds_by_outcome_[outcomes[k]];
    PriorityTotals& totals = totals_[assigned.empty() ? segment.priorities[run] : assigned[page]];
    ++totals.by_outcome[outcomes[k]];
    ++totals.by_lateness[cost_->lateness(seconds)];
    total_seconds += seconds;
  }
  seconds_ = total_seconds;
}

void Meter::report(std::vector<Extra>& extras) const {
  if (!cost_) return;
  std::vector<std::int64_t> tier_hits(tiers_);
  double penalty = 0;
  for (std::size_t priority = 0; priority < totals_.size(); ++priority) {
    const auto& [by_outcome, by_lateness] = totals_[priority];
    const std::int64_t accesses = std::accumulate(by_outcome.begin(), by_outcome.end(), std::int64_t{0});
    const double own_penalty = cost_->penalty(priority, by_lateness[1], by_lateness[2]);
    penalty += own_penalty;
    extras.push_back({fmt::format("priority{}_accesses", priority), accesses});
    extras.push_back({fmt::format("priority{}_hits", priority), accesses - by_outcome[0]});
    extras.push_back({fmt::format("priority{}_penalty", priority), own_penalty});
    for (std::size_t tier = 0; tier < tiers_; ++tier) {
      tier_hits[tier] += by_outcome[1 + tier];
      extras.push_back({fmt::format("tier{}_priority{}_hits", tier, priority), by_outcome[1 + tier]});
    }
  }
  for (std::size_t tier = 0; tier < tiers_; ++tier)
    extras.push_back({fmt::format("tier{}_hits", tier), tier_hits[tier]});
  extras.push_back({"penalty", penalty});
  extras.push_back({"mean_latency", seconds_ / static_cast<double>(accesses_ - warmup_)});
}

}  // namespace arcsweep
