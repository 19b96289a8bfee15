// Chooses how points share work, and cuts the shared work so that every thread has some.
#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "core/replay/batch.hpp"
#include "core/replay/sharing.hpp"

namespace arcsweep {
namespace {

// Policies state their times for tables that fit the processor's last cache. Beyond that, each doubling of a
// trace without runs adds waits for memory.
double slowdown(const TraceShape& trace) {
  const double scattered = static_cast<double>(trace.runs) / static_cast<double>(trace.accesses);
  return 1 + 0.2 * scattered * std::log2(std::max(1.0, static_cast<double>(trace.footprint) / 1e6));
}

// Batches of one behaviour each, which a Sharing could replay together.
struct Family {
  const Sharing* sharing = nullptr;
  Point largest;  // By the memory that it takes alone, and then by size.
  std::uint64_t largest_bytes = 0;
  std::vector<std::pair<std::uint64_t, std::size_t>> members;  // Size, and index among the single batches.
};

class Planner {
 public:
  Planner(const TraceShape& trace, const BatchLimits& limits) : trace_(trace), limits_(limits) {}

  void add(std::uint32_t index, const Point& point) {
    if (limits_.share && point.policy->simplify != nullptr) {
      const auto [known, is_new] = behaviours_.try_emplace(behaviour_key(point), singles_.size());
      if (!is_new) return singles_[known->second].points.push_back(index);
    }
    singles_.push_back({Method::single, {index}, single_demand(point, trace_)});
    const Sharing* sharing = sharing_of(point);
    if (!limits_.share || sharing == nullptr) return;
    std::string key = sharing->family(point, trace_);
    if (key.empty()) return;
    Family& family = families_[{sharing->method, std::move(key)}];
    family.sharing = sharing;
    if (const std::uint64_t bytes = singles_.back().demand.memory_bytes;
        std::pair(bytes, point.size) > std::pair(family.largest_bytes, family.largest.size)) {
      family.largest = point;
      family.largest_bytes = bytes;
    }
    family.members.emplace_back(point.size, singles_.size() - 1);
  }

  std::vector<Batch> batches() && {
    double total = 0;
    for (const Batch& single : singles_) total += single.demand.nanoseconds;
    for (const auto& [key, family] : families_) {
      const std::size_t pieces = fewest_pieces(family);
      total -= std::max(
          0.0, time_alone(family.members) - static_cast<double>(pieces) * piece(family, pieces).nanoseconds);
    }
    std::vector<Batch> batches;
    for (auto& [key, family] : families_) cut(family, balanced_pieces(family, total), batches);
    for (Batch& single : singles_) {
      if (!single.points.empty()) batches.push_back(std::move(single));
    }
    for (Batch& batch : batches) batch.demand.nanoseconds *= slowdown(trace_);
    return batches;
  }

 private:
  using Members = std::span<const std::pair<std::uint64_t, std::size_t>>;

  [[nodiscard]] Demand together(const Family& family, std::size_t points) const {
    Demand demand = family.sharing->demand(family.largest, points, trace_);
    demand.memory_bytes += points * timeline_bytes(family.largest);
    return demand;
  }

  [[nodiscard]] Demand piece(const Family& family, std::size_t pieces) const {
    return together(family, (family.members.size() + pieces - 1) / pieces);
  }

  [[nodiscard]] double time_alone(Members members) const {
    double time = 0;
    for (const auto& member : members) time += singles_[member.second].demand.nanoseconds;
    return time;
  }

  // Each thread of a rank must be able to hold a piece at once.
  [[nodiscard]] std::size_t fewest_pieces(const Family& family) const {
    const std::size_t points = family.members.size();
    std::size_t pieces = (points - 1) / family.sharing->most_points + 1;
    while (pieces < points && piece(family, pieces).memory_bytes > limits_.memory_bytes / limits_.threads)
      pieces *= 2;
    return std::min(pieces, points);
  }

  // Halving a piece repeats some work. That pays while threads would idle, or while it costs little and the
  // piece is long enough to leave others waiting at the end.
  [[nodiscard]] std::size_t balanced_pieces(const Family& family, double total_time) const {
    const double fair_share = total_time / static_cast<double>(limits_.workers);
    std::size_t pieces = fewest_pieces(family);
    for (; limits_.workers > 1 && 2 * pieces <= family.members.size(); pieces *= 2) {
      const double whole = piece(family, pieces).nanoseconds;
      const double half = piece(family, 2 * pieces).nanoseconds;
      const bool idle = whole > 1.2 * fair_share && half < 0.85 * whole;
      const bool lumpy = whole > 1.2 * fair_share / 3 && half < 0.56 * whole;
      if (!idle && !lumpy) break;
    }
    return pieces;
  }

  // Moves the points of each piece that is cheaper together out of their single batches.
  void cut(Family& family, std::size_t pieces, std::vector<Batch>& batches) {
    std::ranges::sort(family.members);
    const std::size_t points = family.members.size();
    for (std::size_t i = 0; i < pieces; ++i) {
      const std::size_t begin = points * i / pieces;
      const Members members = Members(family.members).subspan(begin, points * (i + 1) / pieces - begin);
      Batch batch{family.sharing->method, {}, together(family, members.size())};
      if (members.size() < 2 || batch.demand.nanoseconds >= time_alone(members)) continue;
      for (const auto& member : members) {
        const std::vector<std::uint32_t> alike = std::exchange(singles_[member.second].points, {});
        batch.points.insert(batch.points.end(), alike.begin(), alike.end());
      }
      batches.push_back(std::move(batch));
    }
  }

  TraceShape trace_;
  BatchLimits limits_;
  std::vector<Batch> singles_;
  std::unordered_map<std::string, std::size_t> behaviours_;
  std::map<std::pair<Method, std::string>, Family> families_;
};

}  // namespace

std::vector<Batch> plan_batches(const TraceShape& trace, std::span<const std::uint32_t> points,
                                const std::function<Point(std::uint32_t)>& point, const BatchLimits& limits) {
  Planner planner(trace, limits);
  for (const std::uint32_t index : points) planner.add(index, point(index));
  return std::move(planner).batches();
}

}  // namespace arcsweep
