#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "core/trace.hpp"

namespace arcsweep {

// The keys of a grid's [cost] table.
std::span<const Parameter> cost_parameters();

// Throws ParameterError.
Settings resolve_cost(const Spellings& given, const Scale& scale);

// The trace's own priorities, else those that the cost model assigns.
std::size_t priority_count(const Settings& cost, const TraceShape& trace);

// Factors by priority, as `gamma` and `penalty_factor` spell them: "0.5:0.2" is 1, 0.5, 0.2.
std::vector<double> parse_factors(std::string_view text);
std::string normalise_factors(std::string_view text);
// Throws ParameterError unless the parameter has a factor for each priority.
void check_factors(const Settings& settings, std::string_view name, std::size_t priorities);

// The yardstick that prices every policy alike: what an access takes, and the penalty for that.
class CostModel {
 public:
  CostModel(const Settings& cost, const Trace& trace);

  // By page; empty if the trace has its own.
  [[nodiscard]] std::span<const std::uint8_t> assigned_priorities() const { return priorities_; }
  [[nodiscard]] std::size_t priorities() const { return priority_count_; }

  [[nodiscard]] double miss_seconds(Page page) const { return miss_seconds_[page]; }
  [[nodiscard]] double hit_seconds(std::size_t tier, std::uint64_t bytes) const;

  // 0 within the soft limit, 1 within the hard limit, 2 beyond.
  [[nodiscard]] std::size_t lateness(double seconds) const {
    return (seconds >= soft_limit_ ? 1 : 0) + (seconds >= hard_limit_ ? 1 : 0);
  }
  // Of so many accesses over the soft limit alone, and so many over the hard one.
  [[nodiscard]] double penalty(std::size_t priority, std::uint64_t soft, std::uint64_t hard) const;

  static constexpr std::uint64_t bytes_per_page =
      sizeof(std::uint64_t) + sizeof(double) + sizeof(std::uint8_t);

 private:
  std::size_t priority_count_;
  std::vector<std::uint8_t> priorities_;
  std::vector<double> miss_seconds_;
  std::vector<double> tier_seconds_;
  std::vector<double> tier_bytes_per_second_;
  std::vector<double> factors_;
  double soft_limit_;
  double hard_limit_;
  double soft_penalty_;
  double hard_penalty_;
};

}  // namespace arcsweep
