#pragma once

#include <optional>

#include "io/import.hpp"
#include "jobs/stop_signals.hpp"
#include "sweep/options.hpp"
#include "sweep/run/progress.hpp"

// What `sweep import` and `sweep info` share.
namespace arcsweep {

// The import flags, and --threads and --quiet.
void add_importing_flags(po::options_description& flags);

// While it lives, an import under its control shows its progress, and ends tidily at Ctrl-C or SIGTERM.
class AttendedImport {
 public:
  AttendedImport(const TraceSource& source, const po::variables_map& given);

  [[nodiscard]] const ImportControl& control() const { return control_; }

 private:
  std::optional<StopSignals> signals_;
  Progress progress_;
  ImportControl control_;
};

}  // namespace arcsweep
