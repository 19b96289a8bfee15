#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "sweep/grid/block.hpp"
#include "sweep/plan/entry.hpp"

namespace arcsweep {

// The blocks with `screen`: which of their points run on a sample first, and which then run exactly. Neither
// depends on ranks, threads or the order in which results came.
class Screening {
 public:
  // One block on one trace.
  struct Field {
    const Block& block;
    std::uint32_t first_combination;
    const TraceSummary& whole;
    const TraceSummary* sample;  // Null if none could be made.
    std::uint32_t sample_trace;
  };

  // Cases, each a size of a trace, by what became of them.
  struct Tally {
    std::size_t screened = 0;
    std::size_t cheaper_exactly = 0;
    std::size_t not_worth_the_risk = 0;  // Their policy samples badly, and little would be saved.
    std::set<std::string> warnings;      // Of such policies, where they are screened all the same.
    std::size_t not_sampled = 0;
    std::string why_not_sampled;  // The first.
    std::size_t most_finalists = 0;
    double finalists_nanoseconds = 0;  // If there are so many.
  };

  // What a point's row gives it, lower being better: NaN if it has failed, nothing if it has not run.
  using Loss = std::function<std::optional<double>(std::uint32_t trace, PointId id)>;

  // Takes a field's exact points, in order, and returns the points that run first in their place.
  std::vector<PlanEntry> enter(const Field& field, std::span<const PlanEntry> exact);

  // In each screened case: the best few, the defaults, and the best over all traces, at that size and at all
  // sizes. Nothing while a result is missing.
  [[nodiscard]] std::optional<std::vector<PlanEntry>> finalists(const Loss& loss) const;

  [[nodiscard]] const Tally& tally() const { return tally_; }

 private:
  struct Candidate {
    PlanEntry exact;
    PlanEntry ranked;  // By this point's row: the sample's, or the exact one.
    std::uint32_t setting;
  };
  // The settings of a block in one case.
  struct Heat {
    const GridPolicy* policy;
    std::string label;  // The same for that case on other traces.
    std::vector<Candidate> candidates;
    bool sampled = false;
  };

  void try_sample(const Field& field, Heat& heat);
  void count(const Field& field, std::span<Heat> heats);

  std::vector<Heat> heats_;
  Tally tally_;
};

}  // namespace arcsweep
