#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "io/store/row.hpp"
#include "sweep/grid/grid.hpp"

namespace arcsweep {

using Notify = std::function<void(const std::string&)>;

// A grid's points on its opened traces. A point is known by its number, its place in points(), and is built
// anew when asked for, so that a million of them take little memory. The grid must outlive the plan.
class Plan {
 public:
  struct Entry {
    PointId id;
    std::uint32_t trace = 0;        // Into the grid's traces.
    std::uint32_t combination = 0;  // Among all that the grid spells.
  };

  // Opens or imports the traces, and checks every point. Throws InputError.
  Plan(const Grid& grid, const Notify& notify);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] std::span<const TraceFile> traces() const { return traces_; }
  // What the traces take when mapped, which all ranks of a node share.
  [[nodiscard]] std::uint64_t trace_bytes() const;

  // In the grid's order. Of combinations that resolve to one point, only the first is here.
  [[nodiscard]] std::span<const Entry> points() const { return points_; }
  [[nodiscard]] std::size_t duplicates() const { return combinations_ - points_.size(); }
  [[nodiscard]] bool partly_priced() const { return priced_ != 0 && priced_ != combinations_; }

  // Safe to call from several threads at once.
  [[nodiscard]] PointSpec spec(std::uint32_t number) const { return spell(points_[number].combination); }
  [[nodiscard]] Point point(std::uint32_t number) const {
    return resolve_point(spec(number), trace(number).shape);
  }
  [[nodiscard]] const Policy& policy(std::uint32_t number) const;
  [[nodiscard]] const TraceSummary& trace(std::uint32_t number) const {
    return traces_[points_[number].trace].summary();
  }
  [[nodiscard]] const std::string& trace_name(std::uint32_t number) const {
    return grid_.traces[points_[number].trace].name;
  }
  // "arc p_max=c/3 at size 1,000 on P3"
  [[nodiscard]] std::string describe(std::uint32_t number) const;

  // What a store keeps of this plan; its grid has no point done yet.
  [[nodiscard]] Catalog catalog() const;

 private:
  // One policy of the grid on one trace: every combination of its axes' values.
  struct Block {
    std::uint32_t first_combination;
    const GridPolicy* policy;
    std::vector<const Axis*> axes;
  };

  void add_block(std::uint32_t trace, const GridPolicy& policy);
  void drop_duplicates();
  [[nodiscard]] const Block& block_of(std::uint32_t combination) const;
  [[nodiscard]] std::vector<std::uint64_t> value_indices(std::uint32_t combination) const;
  [[nodiscard]] PointSpec spell(std::uint32_t combination) const;
  [[noreturn]] void refuse(const ParameterError& error, std::uint32_t trace, std::uint32_t combination) const;

  const Grid& grid_;
  std::vector<TraceFile> traces_;
  std::vector<Block> blocks_;
  std::vector<Entry> points_;
  std::uint32_t combinations_ = 0;
  std::uint32_t priced_ = 0;
};

}  // namespace arcsweep
