#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/point.hpp"

// `sweep check-policy` puts a policy through trials: one small trace at one point each.
namespace arcsweep {

struct TrialAccess {
  std::uint32_t key = 0;
  bool write = false;
  std::uint8_t priority = 0;
  std::uint32_t bytes = 1;
  std::uint32_t delay_ms = 0;  // Since the access before.

  bool operator==(const TrialAccess&) const = default;
};

struct Trial {
  std::uint64_t size = 1;
  bool in_bytes = false;
  bool has_sizes = false;  // Otherwise it is a trace of pages.
  Spellings parameters;
  std::vector<TrialAccess> accesses;

  bool operator==(const Trial&) const = default;
};

struct Verdict {
  bool refused = false;  // The policy does not take this size or these settings.
  std::string fault;     // Or else what it did wrong, if anything. With `refused`, why.
};

// Runs the policy's code in this process, which it may therefore crash.
Verdict judge(const Policy& policy, const Trial& trial);

// Keys become 0, 1, 2... in order of appearance.
void renumber_keys(Trial& trial);

// On standard output.
void print_trial(const Policy& policy, const Trial& trial);

}  // namespace arcsweep
