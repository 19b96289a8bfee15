#pragma once

#include <optional>

#include "io/import/collector.hpp"
#include "io/import/pipeline.hpp"

namespace arcsweep {

// One import: reads a source once, and writes each of its traces in turn to `output`.
class Importer {
 public:
  Importer(const TraceSource& source, const std::filesystem::path& output, const ImportControl& control);

  [[nodiscard]] const std::string& stamp() const { return stamp_; }
  [[nodiscard]] const Collector& collected() const { return collector_; }

  // For a source that is not split.
  TraceSummary import_whole();

  // For one that is: first `read`, then the traces of its devices. Nothing if one has no accesses.
  void read();
  std::optional<TraceSummary> import_device(std::uint32_t trace);
  [[noreturn]] void refuse_empty() const;

 private:
  [[nodiscard]] bool relays_on_a_thread() const;
  void read_files();
  std::optional<TraceSummary> import_sample();
  std::optional<TraceSummary> link_and_write(std::uint32_t trace);
  TraceSummary write(LinkedTrace& linked);
  template <class Work>
  auto located(Work work) const;

  const TraceSource& source_;
  ImportSettings settings_;
  std::vector<std::filesystem::path> files_;
  std::string stamp_;  // Taken first, so that a change during the import shows later.
  ImportContext context_;
  std::optional<Pipeline> pipeline_;
  Collector collector_;
  Relay<PageRequest> requests_;  // Last, since its thread uses the others.
  std::uint64_t all_waiting_ = 0;
};

}  // namespace arcsweep
