#pragma once

#include <array>
#include <csignal>

namespace arcsweep {

// While it lives, Ctrl-C, SIGTERM and SIGUSR1 (a batch system's warning) are noted instead of ending the
// process. Only a second Ctrl-C still ends it. At most one may exist at a time.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  // The first that came, or 0.
  [[nodiscard]] int received() const;

 private:
  static constexpr std::array<int, 3> numbers{SIGINT, SIGTERM, SIGUSR1};

  std::array<struct sigaction, numbers.size()> earlier_{};
};

}  // namespace arcsweep
