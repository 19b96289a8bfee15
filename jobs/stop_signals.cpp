#include "jobs/stop_signals.hpp"

#include <atomic>
#include <chrono>

namespace arcsweep {
namespace {

// A handler can reach nothing but globals.
std::atomic<int> first_signal;
std::atomic<std::chrono::steady_clock::time_point> first_signal_time;

// Programs such as `timeout` send one interrupt twice, to the process and to its group.
constexpr std::chrono::milliseconds same_interrupt{300};

void note_signal(int number) {
  const auto now = std::chrono::steady_clock::now();
  if (first_signal == 0) {
    first_signal_time = now;
    first_signal = number;
  } else if (number == SIGINT && now - first_signal_time.load() > same_interrupt) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

StopSignals::StopSignals() {
  first_signal = 0;
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < numbers.size(); ++i) ::sigaction(numbers[i], &action, &earlier_[i]);
}

StopSignals::~StopSignals() {
  for (std::size_t i = 0; i < numbers.size(); ++i) ::sigaction(numbers[i], &earlier_[i], nullptr);
}

int StopSignals::received() const { return first_signal; }

}  // namespace arcsweep
