#include "sweep/check/apart.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>
#include <system_error>

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/descriptor.hpp"

namespace arcsweep {
namespace {

// Of processor time. A trial takes milliseconds.
constexpr int most_trial_seconds = 3;

// What the child has got to, which outlasts its crash.
struct TrialBoard {
  std::size_t current = 0;
  std::size_t passed = 0;
  bool ended = false;
  std::array<char, 2048> text{};
};

struct UnmapBoard {
  void operator()(TrialBoard* board) const { ::munmap(board, sizeof *board); }
};

[[noreturn]] void judge_in_child(const Policy& policy, std::span<const Trial> trials, bool aloud,
                                 TrialBoard& board) {
  const Descriptor nowhere("/dev/null", O_WRONLY);
  if (!aloud) ::dup2(nowhere.number(), STDERR_FILENO);
  ::dup2(STDERR_FILENO, STDOUT_FILENO);
  const rlimit no_core{};
  ::setrlimit(RLIMIT_CORE, &no_core);
  for (; board.current < trials.size(); ++board.current) {
    const itimerval limit{.it_value = {.tv_sec = most_trial_seconds}};
    ::setitimer(ITIMER_PROF, &limit, nullptr);
    Verdict verdict;
    try {
      verdict = judge(policy, trials[board.current]);
    } catch (...) {
      verdict.fault = "it threw something that is no std::exception";
    }
    if (verdict.fault.empty()) {
      ++board.passed;
      continue;
    }
    std::snprintf(board.text.data(), board.text.size(), "%s", verdict.fault.c_str());
    if (!verdict.refused) break;
  }
  board.ended = true;
  std::fflush(stdout);
  ::_exit(0);
}

std::string sudden_end(int status) {
  if (WIFEXITED(status)) {
    return WEXITSTATUS(status) == sanitizer_status ? "a sanitizer stopped it, with the report above"
                                                   : "it ended the program";
  }
  if (WTERMSIG(status) == SIGPROF)
    return fmt::format("it was still running after {} s, so a loop may be endless", most_trial_seconds);
  return fmt::format("it crashed ({})", ::strsignal(WTERMSIG(status)));
}

}  // namespace

TrialsOutcome judge_apart(const Policy& policy, std::span<const Trial> trials, bool aloud) {
  void* memory =
      ::mmap(nullptr, sizeof(TrialBoard), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::system_error(errno, std::generic_category(), "cannot map memory");
  const std::unique_ptr<TrialBoard, UnmapBoard> board(new (memory) TrialBoard);
  std::fflush(nullptr);
  const pid_t child = ::fork();
  if (child == 0) judge_in_child(policy, trials, aloud, *board);
  int status = 0;
  if (child < 0 || ::waitpid(child, &status, 0) < 0)
    throw std::system_error(errno, std::generic_category(),
                            "cannot run the trials in a process of their own");
  TrialsOutcome outcome{.passed = board->passed,
                        .fault = board->ended ? board->text.data() : sudden_end(status)};
  if (board->current < trials.size()) outcome.failed = board->current;
  return outcome;
}

}  // namespace arcsweep
