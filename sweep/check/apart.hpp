#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "sweep/check/trial.hpp"

namespace arcsweep {

struct TrialsOutcome {
  std::size_t passed = 0;
  std::optional<std::size_t> failed;  // The first that did; no later one was tried.
  std::string fault;                  // If none failed, why the last that was refused was so.
};

// Judges trials in a child process, so that a crash or an endless loop is a fault like any other. What the
// policy or a sanitizer prints goes to standard error if `aloud`, and else nowhere.
TrialsOutcome judge_apart(const Policy& policy, std::span<const Trial> trials, bool aloud);

// The exit status that the sanitizers are to have.
inline constexpr int sanitizer_status = 86;

}  // namespace arcsweep
