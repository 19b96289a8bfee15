#pragma once

#include <vector>

#include "tests/models/model.hpp"
#include "tests/models/split_mix.hpp"

namespace model {

// The cost model, one access at a time, with its defaults. Times are seconds.
struct Cost {
  std::vector<double> percent_by_priority{20};  // The lowest priority has the rest.
  std::uint64_t seed = 1;
  std::vector<double> latency_by_tier{100e-9, 10e-6};
  std::vector<double> bandwidth_by_tier{40e9, 2e9};
  double miss_min = 0.010;
  double miss_max = 0.200;
  double soft_limit = 0.020;
  double hard_limit = 0.150;
  double soft_penalty = 50;
  double hard_penalty = 75;
  std::vector<double> factor_by_priority{1, 0.2};

  // The object's n-th number in [0, 1).
  [[nodiscard]] double hash(Key key, std::uint64_t n) const {
    return static_cast<double>(split_mix(split_mix(seed, 1) ^ key, n) >> 11) / 9007199254740992.0;
  }

  [[nodiscard]] unsigned priority(Key key) const {
    double percent = 0;
    unsigned k = 0;
    for (; k < percent_by_priority.size(); ++k) {
      percent += percent_by_priority[k];
      if (hash(key, 1) * 100 < percent) break;
    }
    return k;
  }

  [[nodiscard]] double latency(const Request& request, const Step& step) const {
    if (step.outcome != Outcome::hit) return miss_min + hash(request.key, 2) * (miss_max - miss_min);
    const double base =
        step.tier < latency_by_tier.size() ? latency_by_tier[step.tier] : latency_by_tier.back();
    const double bandwidth =
        step.tier < bandwidth_by_tier.size() ? bandwidth_by_tier[step.tier] : bandwidth_by_tier.back();
    return base + static_cast<double>(request.size_bytes) / bandwidth;
  }

  [[nodiscard]] double penalty(unsigned k, double seconds) const {
    if (seconds < soft_limit) return 0;
    return factor_by_priority.at(k) * (seconds < hard_limit ? soft_penalty : hard_penalty);
  }
};

}  // namespace model
