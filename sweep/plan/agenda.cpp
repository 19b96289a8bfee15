#include "sweep/plan/agenda.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace arcsweep {
namespace {

// Whether a result exists; notes the copy if it is not yet where it belongs.
bool find_stored(const Plan& plan, std::uint32_t number, const Store& store, const Store* other,
                 Agenda& agenda) {
  const std::string id = plan.points()[number].id.hex();
  const std::size_t samples = plan.grid().timeline == 0 ? 0 : plan.point(number).timeline;
  const auto own = store.find(plan.trace_name(number), id);
  if (own && store.ok(*own) && (samples == 0 || store.timeline(*own).size() == samples)) return true;
  for (const Store* source : {&store, other}) {
    if (const auto row = source == nullptr ? std::nullopt : source->find_result(id, samples)) {
      agenda.copies.push_back({number, *row, source});
      return true;
    }
  }
  return false;
}

// Leaves in `numbers`, which are on one content, only the first of each point.
void set_twins_aside(const Plan& plan, std::vector<std::uint32_t>& numbers, Agenda& agenda) {
  if (plan.points()[numbers.front()].trace == plan.points()[numbers.back()].trace) return;
  std::map<PointId, std::uint32_t> firsts;
  std::erase_if(numbers, [&](std::uint32_t number) {
    const auto [first, is_new] = firsts.emplace(plan.points()[number].id, number);
    if (!is_new) agenda.twins.emplace(first->second, number);
    return !is_new;
  });
}

void add_tasks(const Plan& plan, std::span<const std::uint32_t> numbers, const BatchLimits& limits,
               Agenda& agenda) {
  const auto point = [&](std::uint32_t number) { return plan.point(number); };
  for (Batch& batch : plan_batches(plan.trace(numbers.front()).shape, numbers, point, limits)) {
    if (batch.demand.memory_bytes <= limits.memory_bytes) {
      agenda.tasks.push_back({plan.points()[numbers.front()].trace, std::move(batch)});
      continue;
    }
    for (const std::uint32_t number : batch.points)
      agenda.misfits.push_back({number, batch.demand.memory_bytes});
  }
}

}  // namespace

Agenda make_agenda(const Plan& plan, const Store& store, const AgendaOptions& options) {
  Agenda agenda{.points = shard_points(plan, options.shard)};
  std::erase_if(agenda.points, [&](std::uint32_t number) { return number < options.first_point; });
  std::map<std::string_view, std::vector<std::uint32_t>> lacking_by_content;
  for (const std::uint32_t number : agenda.points) {
    if (find_stored(plan, number, store, options.other_store, agenda)) {
      ++agenda.done;
    } else {
      lacking_by_content[plan.trace(number).hash].push_back(number);
    }
  }
  const auto weight = [&](const std::vector<std::uint32_t>& numbers) {
    return static_cast<double>(plan.trace(numbers.front()).shape.accesses) *
           static_cast<double>(numbers.size());
  };
  double total_weight = 0;
  for (auto& [hash, numbers] : lacking_by_content) {
    set_twins_aside(plan, numbers, agenda);
    total_weight += weight(numbers);
  }
  for (const auto& [hash, numbers] : lacking_by_content) {
    // Shared passes are cut only to occupy the trace's part of the team, doubled since weights are rough.
    BatchLimits limits = options.limits;
    const double part = std::min(1.0, 2 * weight(numbers) / total_weight);
    limits.workers = static_cast<std::size_t>(std::ceil(part * static_cast<double>(limits.workers)));
    add_tasks(plan, numbers, limits, agenda);
  }
  return agenda;
}

std::uint64_t peak_memory_bytes(const Agenda& agenda, std::size_t threads) {
  std::vector<std::uint64_t> demands;
  for (const Task& task : agenda.tasks) demands.push_back(task.batch.demand.memory_bytes);
  const auto end = demands.begin() + static_cast<std::ptrdiff_t>(std::min(threads, demands.size()));
  std::ranges::nth_element(demands, end, std::greater{});
  return std::accumulate(demands.begin(), end, std::uint64_t{0});
}

}  // namespace arcsweep
