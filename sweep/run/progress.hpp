#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace arcsweep {

struct Pace {
  std::size_t finished = 0;
  std::size_t points = 0;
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
  Progress(std::size_t points, bool quiet);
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

}  // namespace arcsweep
