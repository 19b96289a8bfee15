#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/option.hpp"

namespace arcsweep {

enum class Pattern { zipf, uniform, loop, scan, phases, mixture };

// What a part inherits from the workload around it, unless it has its own.
struct RequestTraits {
  double write_share = 0;
  int priority = -1;  // None.
  double rate = 0;    // Accesses a second; 0 for no times.
  std::uint64_t request_pages = 1;
  std::vector<std::uint64_t> sizes_bytes;  // To pick from; empty for pages.
  bool sizes_are_range = false;            // The two sizes are its ends.
};

// A generator's options, parsed.
struct Workload {
  Pattern pattern = Pattern::zipf;
  std::uint64_t accesses = 0;  // 0 in a mixture, where the weight decides.
  double weight = 1;
  std::uint64_t objects = 0;
  double alpha = 1;
  std::uint64_t first_key = 0;
  std::uint64_t drift_accesses = 0;
  RequestTraits traits;
  std::vector<Workload> parts;
};

// `options` hold "generate"; those named in `others` are left alone. Throws InputError.
Workload parse_workload(std::span<const Option> options, std::span<const std::string_view> others);

}  // namespace arcsweep
