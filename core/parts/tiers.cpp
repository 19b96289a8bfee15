#include "core/parts/tiers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

// Weights are counted in millionths, so that "0.29:0.71" of 100 is exactly 29 and 71.
constexpr double parts_per_weight = 1e6;
constexpr double heaviest_tier = 1e9;

std::uint64_t parse_weight(std::string_view text) {
  const double weight = parse_real(text).value_or(0);
  const double parts = std::round(weight * parts_per_weight);
  if (weight > 0 && weight <= heaviest_tier && parts / parts_per_weight == weight) {
    return static_cast<std::uint64_t>(parts);
  }
  throw InputError(
      in_quotes(text) + " is not a tier's weight",
      R"(Write one for each tier, fastest first, such as "1:5" or "1:4:16": above 0, up to 1e9, )"
      "with at most six decimals.");
}

std::vector<std::uint64_t> parse_weights(std::string_view text) {
  const std::vector<std::string_view> items = split(text, ':');
  if (items.size() > most_tiers) {
    throw InputError(fmt::format("{} tiers are too many", items.size()),
                     fmt::format("Give at most {} weights.", most_tiers));
  }
  std::vector<std::uint64_t> weights(items.size());
  std::ranges::transform(items, weights.begin(), parse_weight);
  return weights;
}

std::string normalise_weights(std::string_view text) {
  std::vector<double> weights;
  for (const std::uint64_t parts : parse_weights(text)) {
    weights.push_back(static_cast<double>(parts) / parts_per_weight);
  }
  return fmt::format("{}", fmt::join(weights, ":"));
}

}  // namespace

Parameter tiers_parameter(std::string_view fallback) {
  return {.name = "tiers",
          .kind = Kind::text,
          .fallback = fallback,
          .meaning = R"(Weights of the tiers' sizes, fastest first: "1:5" gives the fast tier a sixth of c)",
          .normalise = normalise_weights};
}

std::vector<CounterInfo> tier_counters() {
  return {{"demotions", "Objects that a full tier passed to the next slower one"},
          {"promotions", "Objects that a full tier passed to the next faster one"}};
}

void check_tiers(Settings& settings, const Scale& scale) {
  const std::vector<std::uint64_t> sizes = tier_sizes(settings, scale.size);
  const auto empty = std::ranges::find(sizes, 0);
  if (empty == sizes.end()) return;
  throw ParameterError("tiers",
                       fmt::format("{} leaves tier {} no objects at c = {}",
                                   in_quotes(settings.text("tiers")), empty - sizes.begin(), scale.size),
                       "Give a larger size, or that tier a larger weight.");
}

std::size_t count_tiers(const Settings& settings) {
  return static_cast<std::size_t>(std::ranges::count(settings.text("tiers"), ':')) + 1;
}

std::size_t count_tiers_if_several(const Settings& settings) {
  const std::size_t tiers = count_tiers(settings);
  return tiers > 1 ? tiers : 0;
}

std::vector<std::uint64_t> tier_sizes(const Settings& settings, std::uint64_t size) {
  const std::vector<std::uint64_t> weights = parse_weights(settings.text("tiers"));
  const std::uint64_t sum = std::accumulate(weights.begin(), weights.end(), std::uint64_t{0});
  std::vector<std::uint64_t> sizes;
  std::uint64_t rest = size;
  for (std::size_t tier = 0; tier + 1 < weights.size(); ++tier) {
    sizes.push_back(static_cast<std::uint64_t>(static_cast<__uint128_t>(size) * weights[tier] / sum));
    rest -= sizes.back();
  }
  sizes.push_back(rest);
  return sizes;
}

}  // namespace arcsweep
