#pragma once

#include <atomic>
#include <cstddef>
#include <optional>
#include <string>

#include "jobs/work.hpp"

namespace arcsweep {

// Catches a task that crashes or calls exit(), as a user's policy may, or any replay whose trace is cut short
// under it. Its thread cannot be unwound, so it sleeps until the process ends; the others can save and tell.
class CrashTrap {
 public:
  struct Crash {
    std::string how;  // "crashed (Segmentation fault)"
    const Task& task;
  };

  // While it lives, a crash of this thread is charged to the task.
  class Scope {
   public:
    Scope(CrashTrap& trap, const Task& task);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    friend CrashTrap;
    CrashTrap& trap_;
    const Task& task_;
  };

  CrashTrap();

  [[nodiscard]] std::optional<Crash> first() const;
  [[nodiscard]] std::size_t threads_caught() const { return caught_; }

 private:
  static void on_signal(int number);
  static void on_exit();
  // `signal` is 0 for exit().
  [[noreturn]] void hold(const Task& task, int signal);

  std::atomic<std::size_t> caught_ = 0;
  std::atomic<int> signal_ = 0;
  std::atomic<const Task*> task_ = nullptr;
};

}  // namespace arcsweep
