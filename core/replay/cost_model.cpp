#include "core/replay/cost_model.hpp"

#include <algorithm>
#include <numeric>

#include <arcsweep/errors.hpp>
#include <arcsweep/random.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_priorities = 256;

template <class ParseItem>
std::vector<double> parse_colon_list(std::string_view text, ParseItem parse_item) {
  std::vector<double> items;
  for (const std::string_view item : split(text, ':')) items.push_back(parse_item(item));
  return items;
}

std::vector<double> parse_percentages(std::string_view text) {
  std::vector<double> percentages = parse_colon_list(text, [](std::string_view item) {
    if (const auto share = parse_percent(item)) return share->of(100);
    throw InputError(in_quotes(item) + " is not a percentage",
                     R"(Write "20%", or "10%:30%" for three priorities.)");
  });
  if (std::accumulate(percentages.begin(), percentages.end(), 0.0) > 100 + 1e-9 ||
      percentages.size() >= most_priorities) {
    throw InputError(in_quotes(text) + " asks for too much",
                     "Give up to 255 shares that add up to at most 100%.");
  }
  return percentages;
}

std::vector<double> parse_latencies_ns(std::string_view text) {
  return parse_colon_list(text,
                          [](std::string_view item) { return static_cast<double>(parse_duration_ns(item)); });
}

std::vector<double> parse_bandwidths(std::string_view text) {
  return parse_colon_list(text, [](std::string_view item) {
    const std::vector<std::string_view> parts = split(item, '/');
    const std::uint64_t bytes =
        parse_bytes(parts.size() == 2 && lower_case(parts[1]) == "s" ? parts[0] : item);
    if (bytes == 0) throw InputError("a bandwidth is 0", R"(Give bytes a second, such as "2GB/s".)");
    return static_cast<double>(bytes);
  });
}

std::string join_with_unit(const std::vector<double>& items, std::string_view unit) {
  return fmt::format("{}{}", fmt::join(items, std::string(unit) + ":"), unit);
}

void check_order(const Settings& cost, const std::string& lower, const std::string& upper) {
  if (cost.number(lower) <= cost.number(upper)) return;
  throw ParameterError(lower, "it is above " + upper, "Give a value of at most " + upper + ".");
}

}  // namespace

std::span<const Parameter> cost_parameters() {
  static const std::vector<Parameter> parameters{
      {.name = "priority_shares",
       .kind = Kind::text,
       .fallback = "20%",
       .meaning = "Share of objects at each priority but the lowest, where the trace has no priorities",
       .normalise = [](std::string_view text) { return join_with_unit(parse_percentages(text), "%"); }},
      {"cost_seed", Kind::integer, "1",
       "Seed of the hash that gives an object its priority and its miss time"},
      {.name = "tier_latency",
       .kind = Kind::text,
       .fallback = "100ns:10us",
       .meaning = "Latency of a hit by tier, fastest first; the last serves all slower tiers",
       .normalise = [](std::string_view text) { return join_with_unit(parse_latencies_ns(text), "ns"); }},
      {.name = "tier_bandwidth",
       .kind = Kind::text,
       .fallback = "40GB/s:2GB/s",
       .meaning = "Bandwidth by tier, likewise",
       .normalise = [](std::string_view text) { return join_with_unit(parse_bandwidths(text), "B/s"); }},
      {"miss_min", Kind::duration, "10ms", "Shortest time of a miss"},
      {"miss_max", Kind::duration, "200ms", "Longest time of a miss"},
      {"soft_limit", Kind::duration, "20ms", "Latency from which an access pays soft_penalty"},
      {"hard_limit", Kind::duration, "150ms", "Latency from which it pays hard_penalty instead"},
      {"soft_penalty", Kind::real, "50", "In units of 1e-8 dollars"},
      {"hard_penalty", Kind::real, "75", "In units of 1e-8 dollars"},
      {.name = "penalty_factor",
       .kind = Kind::text,
       .fallback = "0.2",
       .meaning = R"(Share of the penalty that each priority after the highest pays: "0.5:0.2" for three)",
       .normalise = normalise_factors}};
  return parameters;
}

Settings resolve_cost(const Spellings& given, const Scale& scale) {
  Settings cost = resolve_settings(cost_parameters(), given, scale);
  check_order(cost, "miss_min", "miss_max");
  check_order(cost, "soft_limit", "hard_limit");
  check_factors(cost, "penalty_factor", priority_count(cost, scale.trace));
  return cost;
}

std::size_t priority_count(const Settings& cost, const TraceShape& trace) {
  return trace.priorities != 0 ? trace.priorities
                               : parse_percentages(cost.text("priority_shares")).size() + 1;
}

std::vector<double> parse_factors(std::string_view text) {
  return parse_colon_list("1:" + std::string(text), [](std::string_view item) {
    if (const auto factor = parse_real(item); factor && *factor >= 0 && *factor <= 1) return *factor;
    throw InputError(
        in_quotes(item) + " is not a factor from 0 to 1",
        R"(Write one for each priority after the highest: 0.2 for two priorities, "0.5:0.2" for three.)");
  });
}

std::string normalise_factors(std::string_view text) {
  const std::vector<double> factors = parse_factors(text);
  return fmt::format("{}", fmt::join(factors.begin() + 1, factors.end(), ":"));
}

void check_factors(const Settings& settings, std::string_view name, std::size_t priorities) {
  const std::size_t factors = parse_factors(settings.text(name)).size();
  if (factors >= priorities) return;
  throw ParameterError(std::string(name), fmt::format("priority {} has no factor", factors),
                       fmt::format(R"(Give {} factors, joined like "0.5:0.2"{}.)", priorities - 1,
                                   name == "penalty_factor" ? ", in the grid's [cost] table" : ""));
}

CostModel::CostModel(const Settings& cost, const Trace& trace)
    : priority_count_(priority_count(cost, trace.shape)),
      priorities_(trace.shape.priorities == 0 ? trace.shape.footprint : 0),
      miss_seconds_(trace.shape.footprint),
      tier_seconds_(parse_latencies_ns(cost.text("tier_latency"))),
      tier_bytes_per_second_(parse_bandwidths(cost.text("tier_bandwidth"))),
      factors_(parse_factors(cost.text("penalty_factor"))),
      soft_limit_(cost.number("soft_limit")),
      hard_limit_(cost.number("hard_limit")),
      soft_penalty_(cost.number("soft_penalty")),
      hard_penalty_(cost.number("hard_penalty")) {
  for (double& latency : tier_seconds_) latency /= 1e9;
  std::vector<double> bounds = parse_percentages(cost.text("priority_shares"));
  std::partial_sum(bounds.begin(), bounds.end(), bounds.begin());
  const double shortest = cost.number("miss_min");
  const double spread = cost.number("miss_max") - shortest;
  const std::uint64_t salt = Random(cost.whole("cost_seed")).next();
  const std::vector<std::uint64_t> keys = trace.keys_by_page();
  for (std::size_t page = 0; page < keys.size(); ++page) {
    Random hash(salt ^ keys[page]);
    const auto priority = std::ranges::upper_bound(bounds, hash.fraction() * 100) - bounds.begin();
    if (!priorities_.empty()) priorities_[page] = static_cast<std::uint8_t>(priority);
    miss_seconds_[page] = shortest + hash.fraction() * spread;
  }
}

double CostModel::hit_seconds(std::size_t tier, std::uint64_t bytes) const {
  const auto of_tier = [tier](const std::vector<double>& values) {
    return values[std::min(tier, values.size() - 1)];
  };
  return of_tier(tier_seconds_) + static_cast<double>(bytes) / of_tier(tier_bytes_per_second_);
}

double CostModel::penalty(std::size_t priority, std::uint64_t soft, std::uint64_t hard) const {
  return factors_[priority] *
         (static_cast<double>(soft) * soft_penalty_ + static_cast<double>(hard) * hard_penalty_);
}

}  // namespace arcsweep
