#include "jobs/crash_trap.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <string_view>
#include <vector>

#include <fmt/format.h>
#include <unistd.h>

namespace arcsweep {
namespace {

constexpr std::array crash_signals{SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGTRAP};
// A caught thread may hold a lock, such as malloc's, that keeps the others from ending the process.
constexpr unsigned longest_hold_seconds = 60;

// A handler can reach nothing but globals.
thread_local const CrashTrap::Scope* trapped_scope = nullptr;
std::array<struct sigaction, crash_signals.size()> actions_before_trap{};

// A stack that has overflowed has no room for a handler.
class HandlerStack {
 public:
  HandlerStack() {
    const stack_t own{.ss_sp = bytes_.data(), .ss_flags = 0, .ss_size = bytes_.size()};
    ::sigaltstack(&own, &earlier_);
  }
  HandlerStack(const HandlerStack&) = delete;
  HandlerStack& operator=(const HandlerStack&) = delete;
  ~HandlerStack() { ::sigaltstack(&earlier_, nullptr); }

 private:
  std::vector<char> bytes_ = std::vector<char>(std::size_t{1} << 17);
  stack_t earlier_{};
};

}  // namespace

CrashTrap::Scope::Scope(CrashTrap& trap, const Task& task) : trap_(trap), task_(task) {
  static thread_local const HandlerStack stack;
  trapped_scope = this;
}

CrashTrap::Scope::~Scope() { trapped_scope = nullptr; }

CrashTrap::CrashTrap() {
  // For good, since a thread that was given up on may crash at any time.
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action {};
    action.sa_handler = on_signal;
    action.sa_flags = SA_ONSTACK;
    for (std::size_t i = 0; i < crash_signals.size(); ++i)
      ::sigaction(crash_signals[i], &action, &actions_before_trap[i]);
  });
  // Anew each time: what is registered last runs first, before any static object is destroyed.
  std::atexit(on_exit);
}

std::optional<CrashTrap::Crash> CrashTrap::first() const {
  const Task* task = task_;
  if (task == nullptr) return std::nullopt;
  return Crash{signal_ == 0 ? "called exit()" : fmt::format("crashed ({})", ::strsignal(signal_)), *task};
}

void CrashTrap::on_signal(int number) {
  if (trapped_scope != nullptr) trapped_scope->trap_.hold(trapped_scope->task_, number);
  const auto place = std::ranges::find(crash_signals, number) - crash_signals.begin();
  ::sigaction(number, &actions_before_trap[static_cast<std::size_t>(place)], nullptr);
  std::raise(number);
}

void CrashTrap::on_exit() {
  if (trapped_scope != nullptr) trapped_scope->trap_.hold(trapped_scope->task_, 0);
}

void CrashTrap::hold(const Task& task, int signal) {
  if (caught_++ == 0) {
    signal_ = signal;
    task_ = &task;
  }
  for (unsigned seconds = longest_hold_seconds; seconds > 0;) seconds = ::sleep(seconds);
  constexpr std::string_view last_words = "sweep: a replay crashed; finished points are in the journal\n";
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, last_words.data(), last_words.size());
  ::_exit(1);
}

}  // namespace arcsweep
