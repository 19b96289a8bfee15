#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "jobs/work.hpp"
#include "sweep/grid/grid.hpp"

namespace arcsweep {

// Told now and then how far a long loop is.
using Tick = std::function<void(std::size_t done, std::size_t all)>;

// What is known of a grid's traces, from their summaries alone. It imports nothing, but is told of imports.
// The grid must outlive it.
class TraceSet {
 public:
  // A trace of the grid, which may split into several; or the sample of one that a screen needs.
  struct Source {
    std::string name;
    const GridTrace* grid_trace = nullptr;  // Null for a screen's sample.
    TraceSource source;
    std::optional<std::vector<ImportedTrace>> traces;
    std::optional<InputError> refusal;  // Placed at the grid's line.

    [[nodiscard]] bool lacking() const { return !traces && !refusal; }
    [[nodiscard]] std::string name_of(const ImportedTrace& trace) const {
      return trace.device.empty() ? name : name + "-" + trace.device;
    }
  };

  explicit TraceSet(const Grid& grid, const Tick& tick = {});

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] std::span<const Source> sources() const { return sources_; }
  // The numbers of the sources that are still to be imported.
  [[nodiscard]] std::vector<std::size_t> lacking() const;
  // The number of the source that samples a trace for a screen, if it is listed.
  [[nodiscard]] std::optional<std::size_t> sample(const ImportedTrace& trace, const Screen& screen) const;

  // Lists the samples that the grid's screens need of the traces that are there.
  void list_samples();
  // Whether another process or rank has imported it by now.
  void look_again(std::size_t source);
  void settle(std::size_t source, std::vector<ImportedTrace> traces);
  void refuse(std::size_t source, const Refusal& refusal);
  // A replay has found one of its traces damaged. An import of ours is removed, and so lacking again.
  void mark_damaged(std::size_t source, const ImportedTrace& trace, const Refusal& refusal);

  // Throws one InputError for all the traces that are known to be bad, unless the grid skips them.
  void refuse_bad() const;

 private:
  const Grid& grid_;
  std::vector<Source> sources_;
  std::map<std::pair<std::filesystem::path, std::string>, std::size_t> samples_;  // By trace and share.
  std::set<std::filesystem::path> removed_;
};

// Makes the folder for the lacking imports, throwing InputError if it cannot be written. Returns a warning if
// they seem not to fit there. That is no refusal, since a selection or long runs may make them far smaller.
std::optional<std::string> check_disk_space(const TraceSet& traces);

}  // namespace arcsweep
