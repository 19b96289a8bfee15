#include "sweep/check/trials.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <arcsweep/random.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/parts/admission.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t longest_pattern = 6;
constexpr std::uint64_t largest_pattern_size = 3;
constexpr int random_trials = 600;
constexpr double longest_random_trace = 2000;

void add_patterns(std::vector<Trial>& trials) {
  std::vector<Trial> patterns;
  for (std::uint64_t size = 1; size <= largest_pattern_size; ++size)
    patterns.push_back({.size = size, .accesses = {TrialAccess{}}});
  for (std::size_t i = 0; patterns[i].accesses.size() < longest_pattern; ++i) {
    const std::uint32_t new_key = std::ranges::max(patterns[i].accesses, {}, &TrialAccess::key).key + 1;
    for (std::uint32_t key = 0; key <= new_key; ++key) {
      Trial longer = patterns[i];
      longer.accesses.push_back({key});
      patterns.push_back(std::move(longer));
    }
  }
  trials.insert(trials.end(), patterns.begin(), patterns.end());
}

// Its bounds and some values between them. Those that the policy refuses are passed over later.
std::vector<std::string> telling_values(const Parameter& parameter) {
  if (parameter.kind == Kind::flag) return {"true", "false"};
  if (parameter.kind == Kind::choice) return {parameter.choices.begin(), parameter.choices.end()};
  if (parameter.kind == Kind::text) return {};
  std::vector<std::string> values{parameter.least.empty() ? "0" : std::string(parameter.least)};
  if (!parameter.most.empty()) values.emplace_back(parameter.most);
  if (parameter.scales()) {
    values.insert(values.end(), {"1", "c/4", "c/2", "c"});
  } else if (parameter.kind == Kind::duration) {
    values.insert(values.end(), {"1ms", "50ms", "10s"});
  } else {
    const double least = parse_real(parameter.least).value_or(0);
    const double most =
        parse_real(parameter.most).value_or(2 * parse_real(parameter.fallback).value_or(least) + 4);
    for (const double share : {0.25, 0.5, 0.75}) {
      const double value = least + share * (most - least);
      values.push_back(parameter.kind == Kind::real ? fmt::format("{:g}", value)
                                                    : fmt::format("{:.0f}", value));
    }
  }
  return values;
}

Spellings random_settings(const Policy& policy, Random& random) {
  const std::vector<Parameter> ours = admission_parameters();
  Spellings settings;
  for (const Parameter& parameter : policy.parameters) {
    const std::vector<std::string> values = telling_values(parameter);
    if (std::ranges::find(ours, parameter.name, &Parameter::name) != ours.end()) continue;
    if (!values.empty() && random.below(2) == 0)
      settings.emplace(parameter.name, values[random.below(values.size())]);
  }
  return settings;
}

// From 1 to `most`, small numbers being as well tried as large ones.
std::uint32_t any_magnitude(double most, Random& random) {
  return static_cast<std::uint32_t>(std::pow(most + 1, random.fraction()));
}

// Hot keys, cold keys and scans. An object mostly keeps its size, and a few are larger than the cache.
Trial random_trial(const Policy& policy, Random& random) {
  const std::uint32_t length = any_magnitude(longest_random_trace, random);
  const std::uint32_t objects = any_magnitude(length / 4.0 + 2, random);
  const std::uint32_t keys = objects + any_magnitude(4.0 * objects, random);
  const std::uint32_t usual_bytes = any_magnitude(100, random);
  Trial trial{.has_sizes = random.below(3) != 0, .parameters = random_settings(policy, random)};
  trial.in_bytes = trial.has_sizes && policy.units != Units::objects &&
                   (policy.units == Units::bytes || random.below(4) != 0);
  trial.size = trial.in_bytes ? objects * usual_bytes : objects;
  const auto any_bytes = [&] {
    return any_magnitude(random.below(20) == 0 ? 2.0 * objects * usual_bytes : 3.0 * usual_bytes, random);
  };
  std::vector<std::uint32_t> bytes(keys);
  std::ranges::generate(bytes, any_bytes);
  const double write_share = random.below(2) == 0 ? 0 : random.fraction();
  const double scan_share = random.fraction() / 2;
  const std::uint64_t priorities = 1 + random.below(3);
  std::uint32_t key = 0;
  while (trial.accesses.size() < length) {
    key = random.fraction() < scan_share ? (key + 1) % keys : any_magnitude(keys, random) - 1;
    if (random.below(20) == 0) bytes[key] = any_bytes();
    trial.accesses.push_back({.key = key,
                              .write = random.fraction() < write_share,
                              .priority = static_cast<std::uint8_t>(key % priorities),
                              .bytes = trial.has_sizes ? bytes[key] : 1,
                              .delay_ms = policy.needs_time ? any_magnitude(1000, random) - 1 : 0});
  }
  trial.accesses.front().delay_ms = 0;
  renumber_keys(trial);
  return trial;
}

}  // namespace

std::vector<Trial> make_trials(const Policy& policy) {
  std::vector<Trial> trials;
  add_patterns(trials);
  Random random(1);
  for (int i = 0; i < random_trials; ++i) trials.push_back(random_trial(policy, random));
  std::ranges::stable_sort(trials, {}, [](const Trial& trial) { return trial.accesses.size(); });
  return trials;
}

std::vector<Trial> simpler_trials(const Trial& trial) {
  std::vector<Trial> simpler;
  const auto add = [&](const auto& change) {
    Trial changed = trial;
    change(changed);
    renumber_keys(changed);
    changed.accesses.front().delay_ms = 0;
    if (changed != trial) simpler.push_back(std::move(changed));
  };
  const auto change_all = [&](const auto& change) {
    add([&](Trial& changed) { std::ranges::for_each(changed.accesses, change); });
  };
  const auto length = static_cast<std::ptrdiff_t>(trial.accesses.size());
  for (std::ptrdiff_t cut = length / 2; cut > 0; cut /= 2) {
    for (std::ptrdiff_t end = length; end >= cut; end -= cut)
      add([&](Trial& changed) {
        changed.accesses.erase(changed.accesses.begin() + end - cut, changed.accesses.begin() + end);
      });
  }
  for (const std::uint64_t size : {(trial.size + 1) / 2, std::max<std::uint64_t>(trial.size - 1, 1)})
    add([&](Trial& changed) { changed.size = size; });
  for (const auto& setting : trial.parameters)
    add([&](Trial& changed) { changed.parameters.erase(setting.first); });
  add([](Trial& changed) { changed.in_bytes = changed.has_sizes = false; });
  change_all([](TrialAccess& access) { access.write = false; });
  change_all([](TrialAccess& access) { access.priority = 0; });
  change_all([](TrialAccess& access) { access.delay_ms = 0; });
  add([](Trial& changed) {
    if (changed.in_bytes) changed.size = (changed.size + 1) / 2;
    for (TrialAccess& access : changed.accesses) access.bytes = (access.bytes + 1) / 2;
  });
  return simpler;
}

}  // namespace arcsweep
