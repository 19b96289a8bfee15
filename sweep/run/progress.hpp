#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace arcsweep {

struct Pace {
  std::size_t finished = 0;
  std::size_t all = 0;
  std::string_view noun;  // Of what is counted: "points".
  std::uint64_t accesses = 0;
  double share_done = 0;
  double seconds = 0;

  // "1.2 G accesses/s"
  [[nodiscard]] std::string rate() const;
  // "42%  1,204/2,880 points  1.2 G accesses/s  4 min 10 s left"
  [[nodiscard]] std::string line() const;
};

// On standard error: a bar that redraws itself on a terminal, and a line now and then in a log.
class Progress {
 public:
  // The bar appears after `delay_seconds`.
  Progress(std::size_t all, std::string_view noun, bool quiet, double delay_seconds = 0);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  // Wipes the bar.
  ~Progress();

  void update(std::size_t finished, std::uint64_t accesses, double share_done);
  [[nodiscard]] const Pace& pace() const { return pace_; }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Pace pace_;
  bool quiet_;
  std::size_t terminal_columns_;  // 0 for a log.
  double next_seconds_;
  bool drawn_ = false;
};

// For a loop that is mostly over in a moment: shows progress only if it is not, and while the function lives.
std::function<void(std::size_t done, std::size_t all)> slow_progress(std::string_view noun, bool quiet);

}  // namespace arcsweep
