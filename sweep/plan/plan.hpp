#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "sweep/grid/block.hpp"
#include "sweep/plan/bad_traces.hpp"
#include "sweep/plan/entry.hpp"
#include "sweep/plan/screening.hpp"
#include "sweep/plan/trace_set.hpp"

namespace arcsweep {

// A grid's points on the summaries of its traces. A point is known by its number, its place in points(), and
// is built anew when asked for, so that a million of them take little memory. The grid must outlive the plan.
class Plan {
 public:
  // What a run should tell of the plan.
  struct Remarks {
    std::vector<BadTrace> left_out;
    std::size_t duplicates = 0;   // Combinations that resolve to an earlier one's point.
    std::size_t passed_over = 0;  // Drawn points that their policy refuses on a trace or at a size.
    std::size_t priced = 0;
    std::size_t unpriced = 0;
    std::string why_no_sample;  // For a screen; the first.
    std::set<std::string> sampling_warnings;
  };

  // Checks every point on the traces that are imported. Throws one InputError for all bad traces, unless the
  // grid skips them.
  Plan(const Grid& grid, const TraceSet& traces, const Tick& tick = {});

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] std::span<const PlanTrace> traces() const { return traces_; }
  [[nodiscard]] const Remarks& remarks() const { return remarks_; }
  [[nodiscard]] const Screening::Tally& screens() const { return screening_.tally(); }

  // In the grid's order, but for the finalists. Of combinations that resolve to one point, only the first.
  [[nodiscard]] std::span<const PlanEntry> points() const { return points_; }
  [[nodiscard]] std::uint32_t first_finalist() const { return first_finalist_; }
  [[nodiscard]] bool awaits_finalists() const { return screens().screened != 0 && !has_finalists_; }
  // Appends them if the stores have all that they are chosen by. Rows that have failed count only if `final`.
  void add_finalists(std::span<const Store* const> stores, bool final);

  // Safe to call from several threads at once.
  [[nodiscard]] PointSpec spec(std::uint32_t number) const;
  // As it is replayed: scaled, on a sample.
  [[nodiscard]] Point point(std::uint32_t number) const { return resolve_point(spec(number), trace(number)); }
  [[nodiscard]] const Policy& policy(std::uint32_t number) const;
  [[nodiscard]] const TraceSummary& trace(std::uint32_t number) const {
    return traces_[points_[number].trace].file.summary;
  }
  [[nodiscard]] const std::string& trace_name(std::uint32_t number) const {
    return traces_[points_[number].trace].name;
  }
  // "arc p_max=c/3 at size 1,000 on P3"
  [[nodiscard]] std::string describe(std::uint32_t number) const;

  // What a store keeps of this plan; its grid has no point done yet.
  [[nodiscard]] Catalog catalog() const;

 private:
  // One policy of the grid on one trace.
  struct PlacedBlock {
    std::uint32_t first_combination;
    Block block;
  };
  // A policy at a size, as spelled.
  using Use = std::pair<const GridPolicy*, std::string>;
  // So that a fault of the grid, which no trace escapes, is not put down to the traces.
  struct Suspects {
    std::set<Use> sound;
    std::vector<std::pair<Use, InputError>> refused;
  };

  void add_trace(const TraceSet& traces, std::size_t source, const ImportedTrace& file, Suspects& suspects);
  std::vector<PlanEntry> resolve_block(const PlacedBlock& placed, std::set<std::string>& bad_sizes,
                                       Suspects& suspects);
  void add_screened(const TraceSet& traces, const PlacedBlock& placed, std::span<const PlanEntry> exact);
  void check_names(const TraceSet& traces) const;
  void drop_duplicates();
  [[nodiscard]] const PlacedBlock& block_of(std::uint32_t combination) const;

  const Grid& grid_;
  std::vector<PlanTrace> traces_;
  std::map<std::pair<std::uint32_t, std::size_t>, std::uint32_t> samples_;  // By whole trace and source.
  std::vector<PlacedBlock> blocks_;
  std::vector<PlanEntry> points_;
  std::uint32_t combinations_ = 0;
  std::uint32_t first_finalist_ = 0;
  bool has_finalists_ = false;
  Screening screening_;
  Remarks remarks_;
};

}  // namespace arcsweep
