#include "sweep/plan/screening.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "core/scaled_point.hpp"
#include "jobs/scheduler.hpp"

namespace arcsweep {
namespace {

// Beside the best of a case: the defaults, and the two that are best over all traces.
constexpr std::size_t further_finalists = 3;
// A policy that samples badly may lose its best settings in a screen, which must then save at least so much.
constexpr double least_saving_at_a_risk = 10;

// On one thread and with any memory, so that the choice is the same for every team.
double replay_nanoseconds(const Block& block, const TraceSummary& trace,
                          std::span<const std::uint32_t> indices) {
  const auto point = [&](std::uint32_t index) { return resolve_point(block[index], trace); };
  double nanoseconds = 0;
  for (Batch& batch : plan_batches(trace.shape, indices, point, {}))
    nanoseconds += task_nanoseconds({0, std::move(batch)});
  return nanoseconds;
}

std::string case_label(const PointSpec& spec) {
  std::string label = fmt::format("{};{};{}", spec.size, spec.warmup, spec.rate);
  for (const auto& [name, value] : spec.cost.value_or(Spellings{})) label += ";" + value;
  return label;
}

// Settings over several cases, by their mean loss.
class MeanLosses {
 public:
  void add(std::uint32_t setting, double loss) {
    if (setting >= records_.size()) records_.resize(setting + 1);
    ++records_[setting].cases;
    records_[setting].sum += loss;
  }

  // One that is missing from a case does not compete with those that are not.
  [[nodiscard]] std::uint32_t winner() const {
    const auto rank = [](const Record& record) { return std::pair(-record.cases, record.sum); };
    return static_cast<std::uint32_t>(std::ranges::min_element(records_, {}, rank) - records_.begin());
  }

 private:
  struct Record {
    std::int64_t cases = 0;
    double sum = 0;
  };

  std::vector<Record> records_;
};

}  // namespace

std::vector<PlanEntry> Screening::enter(const Field& field, std::span<const PlanEntry> exact) {
  const std::size_t first_heat = heats_.size();
  std::optional<std::uint64_t> last_case;
  for (const PlanEntry& entry : exact) {
    const std::uint64_t index = entry.combination - field.first_combination;
    if (std::exchange(last_case, field.block.case_of(index)) != field.block.case_of(index))
      heats_.push_back({&field.block.policy(), case_label(field.block[index])});
    heats_.back().candidates.push_back(
        {entry, entry, static_cast<std::uint32_t>(field.block.setting_of(index))});
  }
  const std::span<Heat> heats = std::span(heats_).subspan(first_heat);
  for (Heat& heat : heats) try_sample(field, heat);
  count(field, heats);

  std::vector<PlanEntry> first;
  for (Heat& heat : heats) {
    for (Candidate& candidate : heat.candidates) {
      if (!heat.sampled) candidate.ranked = candidate.exact;
      first.push_back(candidate.ranked);
    }
  }
  return first;
}

void Screening::try_sample(const Field& field, Heat& heat) {
  if (field.sample == nullptr) return;
  for (Candidate& candidate : heat.candidates) {
    const PointSpec spec = field.block[candidate.exact.combination - field.first_combination];
    try {
      const PointId id = point_id(*field.sample, spec, resolve_point(spec, *field.sample));
      candidate.ranked = {id, field.sample_trace, candidate.exact.combination};
      heat.sampled = true;
    } catch (const ParameterError& error) {
      // It runs exactly.
      if (tally_.why_not_sampled.empty()) tally_.why_not_sampled = error.what();
    }
  }
}

// Takes the sample from the heats again if that saves too little. A field decides as one, since its sizes
// share passes.
void Screening::count(const Field& field, std::span<Heat> heats) {
  std::vector<std::uint32_t> all;
  std::vector<std::uint32_t> like_finalists;
  std::size_t sampled = 0;
  for (const Heat& heat : heats) {
    if (!heat.sampled) continue;
    ++sampled;
    const std::size_t most = all.size() + field.block.policy().screen->keep + further_finalists;
    for (const Candidate& candidate : heat.candidates) {
      if (candidate.ranked.trace != field.sample_trace) continue;
      all.push_back(candidate.exact.combination - field.first_combination);
      if (all.size() <= most) like_finalists.push_back(all.back());
    }
  }
  tally_.not_sampled += heats.size() - sampled;
  if (sampled == 0) return;
  const double finalists_ns = replay_nanoseconds(field.block, field.whole, like_finalists);
  const double saving = replay_nanoseconds(field.block, field.whole, all) /
                        (replay_nanoseconds(field.block, *field.sample, all) + finalists_ns);
  const std::string warning = sampling_warning(resolve_point(field.block[all.front()], *field.sample));
  if (saving > (warning.empty() ? 1 : least_saving_at_a_risk)) {
    if (!warning.empty()) tally_.warnings.insert(warning);
    tally_.screened += sampled;
    tally_.most_finalists += like_finalists.size();
    tally_.finalists_nanoseconds += finalists_ns;
    return;
  }
  (saving > 1 ? tally_.not_worth_the_risk : tally_.cheaper_exactly) += sampled;
  for (Heat& heat : heats) heat.sampled = false;
}

std::optional<std::vector<PlanEntry>> Screening::finalists(const Loss& loss) const {
  std::map<std::pair<const GridPolicy*, std::string_view>, MeanLosses> leagues;
  std::vector<std::set<std::uint32_t>> chosen(heats_.size());
  for (std::size_t number = 0; number < heats_.size(); ++number) {
    const Heat& heat = heats_[number];
    MeanLosses& at_this_size = leagues[{heat.policy, heat.label}];
    MeanLosses& at_all_sizes = leagues[{heat.policy, ""}];
    std::vector<std::tuple<double, std::uint32_t, PointId>> standings;
    for (const Candidate& candidate : heat.candidates) {
      const std::optional<double> own = loss(candidate.ranked.trace, candidate.ranked.id);
      if (!own) return std::nullopt;
      if (std::isnan(*own)) continue;
      at_this_size.add(candidate.setting, *own);
      at_all_sizes.add(candidate.setting, *own);
      // An estimate is off by much the same for all settings, so it cannot be ranked beside a count.
      if (candidate.ranked.trace != candidate.exact.trace)
        standings.emplace_back(*own, candidate.setting, candidate.exact.id);
    }
    std::ranges::sort(standings);
    std::set<PointId> best;  // Two settings may be one point.
    for (const auto& [its_loss, setting, id] : standings) {
      if (best.size() < heat.policy->screen->keep && best.insert(id).second) chosen[number].insert(setting);
    }
  }

  std::map<std::pair<const GridPolicy*, std::string_view>, std::uint32_t> winners;
  for (const auto& [key, league] : leagues) winners[key] = league.winner();
  std::vector<PlanEntry> entries;
  for (std::size_t number = 0; number < heats_.size(); ++number) {
    const Heat& heat = heats_[number];
    chosen[number].insert({0, winners[{heat.policy, heat.label}], winners[{heat.policy, ""}]});
    for (const Candidate& candidate : heat.candidates) {
      if (candidate.ranked.trace != candidate.exact.trace && chosen[number].contains(candidate.setting))
        entries.push_back(candidate.exact);
    }
  }
  return entries;
}

}  // namespace arcsweep
