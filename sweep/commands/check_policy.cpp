#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/own_policy/own_policy.hpp"
#include "io/subprocess.hpp"
#include "sweep/check/apart.hpp"
#include "sweep/check/trials.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view check_usage = R"(Usage: sweep check-policy mine.cpp

Compiles your policy with the address and undefined-behaviour sanitizers, and runs
it on small traces, at many sizes and settings, in objects and in bytes. If it breaks
a rule, throws, crashes or hangs, the shortest trace found to show that is printed.

Exit status: 0 it passed, 1 it did not, 2 it cannot be compiled or loaded.)";

// The sanitizers' runtime must be there from a process's start, so the program starts itself again. This
// variable gives that second process the library.
constexpr const char* checked_library_variable = "ARCSWEEP_CHECKED_LIBRARY";

class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "arcsweep-XXXXXX") {
    if (::mkdtemp(path_.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// From a line of ldd such as "libasan.so.8 => /lib/libasan.so.8 (0x7f00)". The compiler's own answer may be a
// script for the linker.
std::string sanitizer_runtime(const std::string& library) {
  const std::string listing = run_program({{"ldd", library}}).value_or(ProgramAnswer{}).output;
  for (const std::string_view line : split(listing, '\n')) {
    const std::vector<std::string_view> fields = split(line, ' ');
    if (fields.size() == 4 && fields[0].find("asan") != std::string_view::npos && fields[2].starts_with('/'))
      return std::string(fields[2]);
  }
  throw InputError("ldd finds no runtime for the compiler's address sanitizer",
                   "Load the compiler's module, or add the folder of its libasan.so to LD_LIBRARY_PATH.");
}

int check_under_sanitizers(const std::string& source) {
  const ScratchFolder folder;
  const std::string library = build_policy(source, folder.path(), PolicyBuild::sanitized, tell).library;
  const auto answer = run_program(
      {.words = {std::filesystem::read_symlink("/proc/self/exe"), "check-policy", "--", source},
       .environment = {fmt::format("{}={}", checked_library_variable, library),
                       "LD_PRELOAD=" + sanitizer_runtime(library),
                       fmt::format("ASAN_OPTIONS=exitcode={}:detect_leaks=0:handle_abort=1:print_legend=0:"
                                   "max_allocation_size_mb=1024",
                                   sanitizer_status),
                       fmt::format("UBSAN_OPTIONS=exitcode={}:print_stacktrace=1", sanitizer_status)},
       .take_errors = false});
  if (!answer) throw std::runtime_error("cannot start the program again");
  fmt::print("{}", answer->output);
  if (answer->status <= 2) return answer->status;
  throw std::runtime_error(source + ": the check ended before its first trial, for the reason above");
}

Trial shortest_failing(const Policy& policy, Trial trial) {
  while (true) {
    const std::vector<Trial> simpler = simpler_trials(trial);
    const std::optional<std::size_t> failed = judge_apart(policy, simpler, false).failed;
    if (!failed) return trial;
    trial = simpler[*failed];
  }
}

int run_trials(const PolicySource& source) {
  const Policy& policy = load_policy(source);
  const std::vector<Trial> trials = make_trials(policy);
  const TrialsOutcome outcome = judge_apart(policy, trials, false);
  if (!outcome.failed && outcome.passed == 0) {
    throw InputError({source.path}, "the policy refused every small cache, at last with: " + outcome.fault,
                     "Mend its defaults, its bounds or its .check.");
  }
  if (!outcome.failed) {
    const std::size_t refused = trials.size() - outcome.passed;
    fmt::print("{}: {} kept the rules on {}, in {}{}.\n", source.path, policy.name,
               counted(outcome.passed, "trace"),
               policy.units == Units::objects ? "objects" : "objects and bytes",
               refused == 0 ? "" : "; it refused the size or settings of " + grouped(refused) + " more");
    return 0;
  }
  const Trial shortest = shortest_failing(policy, trials[*outcome.failed]);
  const TrialsOutcome again = judge_apart(policy, {&shortest, 1}, true);
  if (again.failed) {
    fmt::print("{}: {} failed: {}.\n", source.path, policy.name, again.fault);
    print_trial(policy, shortest);
  } else {
    judge_apart(policy, trials, true);
    fmt::print(
        "{}: {} failed: {}.\nIt did so only after other traces, so look for state in static variables.\n",
        source.path, policy.name, outcome.fault);
  }
  return 1;
}

// A runtime that is preloaded may start inside a library's call of newlocale, and then spoils the lock that
// the library waits for at exit. A shared HDF5 brings in such a library, so no destructors are run.
[[noreturn]] void run_trials_and_end(const PolicySource& source) {
  int status = 1;
  try {
    status = run_trials(source);
  } catch (const std::exception& error) {
    tell(std::string("sweep: ") + error.what());
    if (dynamic_cast<const InputError*>(&error) != nullptr) status = 2;
  }
  std::_Exit(std::fflush(nullptr) == 0 ? status : 1);
}

}  // namespace

int check_policy_command(const Arguments& arguments) {
  const auto given = parse_options(arguments, check_usage, {});
  if (!given) return 0;
  const std::string source = operands(*given, 1, 1, "the policy's file").front();
  const char* library = std::getenv(checked_library_variable);
  if (library != nullptr) run_trials_and_end({.path = source, .library = library});
  return check_under_sanitizers(source);
}

}  // namespace arcsweep
