#include "tests/support/property.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>
#include <set>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "core/base/quantity.hpp"
#include "core/replay/batch.hpp"

namespace arcsweep::testing {
namespace {

// Half of the sizes are tiny, where the edge cases are; some lie at the edges of a bitmap's words.
std::uint64_t pick_size(const PropertyOptions& options, Random& random) {
  const std::array<std::uint64_t, 8> spans{4, 9, 9, 9, 40, 40, 130, options.largest_size};
  std::uint64_t size = options.smallest_size + random.below(spans[random.below(spans.size())]);
  if (random.below(16) == 0) size = 64 * (1 + random.below(4)) + random.below(3) - 1;
  return std::clamp(size, options.smallest_size, options.largest_size);
}

TraceOptions pick_trace(const Policy& policy, const PropertyOptions& options, Random& random) {
  const std::uint64_t size = pick_size(options, random);
  const bool sizes = random.below(policy.units != Units::objects ? 2 : 6) == 0;
  // Capacities above 2^32.
  const bool vast = policy.units == Units::objects_or_bytes && random.below(4) == 0;
  return {.size = size,
          .accesses = std::min(options.accesses, 300 + 20 * size + random.below(options.accesses / 3)),
          .runs = random.below(4) != 0,
          .writes = random.below(3) != 0,
          .fields = {.times = random.below(policy.needs_time ? 2 : 8) == 0,
                     .sizes = sizes,
                     .priorities = random.below(policy.tiers != nullptr ? 2 : 5) == 0},
          .priorities = options.priorities,
          .size_factor = vast ? (std::uint64_t{1} << 22) + 1 : 1,
          .steady_sizes = random.below(4) == 0,
          .storage = random.below(3) == 0 ? Storage::compact : Storage::runs};
}

Spellings pick_admission(const Policy& policy, const TraceOptions& trace, Random& random) {
  if (std::ranges::count(policy.parameters, "admit", &Parameter::name) == 0) return {};
  const std::array<Spellings, 5> admissions{
      {{{"admit", "second"}},
       {{"admit", "second"}, {"admit_history", "c"}},
       {{"admit", "chance"}, {"admit_chance", "0.7"}, {"admit_seed", "5"}},
       {{"admit", "chance"}},
       {{"admit", "size"}, {"admit_size", fmt::format("{}B", 4096 * trace.size_factor)}}}};
  const std::uint64_t choice = random.below(20);
  return choice < (trace.fields.sizes ? 5 : 4) ? admissions[choice] : Spellings{};
}

// A [cost] table that has a share and a factor for each priority.
Spellings cost_for(unsigned priorities) {
  const std::size_t listed = std::max(2U, priorities) - 1;
  const std::vector<std::string> shares(listed, fmt::format("{}%", 100 / (listed + 1)));
  const std::vector<std::string> factors(listed, "0.5");
  return {{"priority_shares", fmt::format("{}", fmt::join(shares, ":"))},
          {"penalty_factor", fmt::format("{}", fmt::join(factors, ":"))}};
}

PointSpec pick_spec(const Policy& policy, const TraceOptions& trace, Random& random) {
  PointSpec spec{.policy = &policy, .size = std::to_string(trace.size)};
  const bool in_bytes =
      policy.units == Units::bytes || (policy.units != Units::objects && random.below(5) != 0);
  if (in_bytes && trace.fields.sizes) {
    spec.size =
        fmt::format("{}B", (trace.size * default_access_bytes - random.below(2) * 1001) * trace.size_factor);
  }
  spec.parameters = pick_admission(policy, trace, random);
  if (trace.fields.priorities || trace.priorities != 2 || random.below(10) == 0)
    spec.cost = cost_for(trace.priorities);
  spec.rate = std::array{default_rate, 30.0, 7.0}[random.below(3)];
  if (random.below(2) == 0) spec.warmup = std::to_string(random.below(trace.accesses));
  if (random.below(2) == 0) spec.timeline = static_cast<std::uint32_t>(1 + random.below(40));
  return spec;
}

// Belady's bound holds from a cold start, for a cache of c pages that inserts every miss.
std::string beats_optimum(const RandomTrace& trace, Point point, Counters counters) {
  if (point.in_bytes) return "";
  if (point.warmup != 0) {
    point.warmup = point.timeline = 0;
    counters = replay_point(trace.view(), point).counters;
  }
  if (counters.bypasses != 0) return "";
  const auto optimum = model::registry().at("min")({.c = point.size, .trace = &trace.requests});
  std::uint64_t most = 0;
  for (const model::Request& request : trace.requests)
    most += optimum->access(request).outcome == model::Outcome::hit;
  return counters.hits <= most ? "" : fmt::format("{} hits beat the {} of min\n", counters.hits, most);
}

class PropertyRun {
 public:
  PropertyRun(const Policy& policy, const Choices& choices, const PropertyOptions& options)
      : policy_(policy), choices_(choices), options_(options) {}

  std::string check_case(std::uint64_t seed) {
    Random random(~seed);
    const TraceOptions shape = pick_trace(policy_, options_, random);
    const RandomTrace trace(seed, shape);
    const std::optional<Point> point = resolve(pick_spec(policy_, shape, random), trace.shape(), random);
    if (!point) return "";
    ++ran_;
    const Result result = replay_point(trace.view(), *point);
    std::string failure =
        differences(result, model_result(trace.requests, trace.view(), *point, options_.model));
    if (failure.empty()) failure = beats_optimum(trace, *point, result.counters);
    if (failure.empty()) return "";
    return fmt::format("{}\non {} accesses (runs {}, writes {}, times {}, sizes {}, priorities {})\n{}",
                       describe(seed, *point), shape.accesses, shape.runs, shape.writes, shape.fields.times,
                       shape.fields.sizes, shape.fields.priorities, failure);
  }

  [[nodiscard]] std::string check_coverage(std::uint64_t cases) const {
    if (2 * ran_ < cases)
      return fmt::format("only {} of {} cases ran; last refusal: {}", ran_, cases, refusal_);
    for (const auto& [name, spellings] : choices_) {
      for (const std::string& spelling : spellings) {
        if (!tried_.contains({name, spelling}))
          return fmt::format("{} = {} never ran; last refusal: {}", name, spelling, refusal_);
      }
    }
    return "";
  }

 private:
  std::optional<Point> resolve(PointSpec spec, const TraceShape& shape, Random& random) {
    const Spellings admission = spec.parameters;
    for (int attempt = 0; attempt < 8; ++attempt) {
      spec.parameters = pick_spellings(choices_, random);
      spec.parameters.insert(admission.begin(), admission.end());
      spec.parameters.insert(options_.fixed.begin(), options_.fixed.end());
      try {
        Point point = resolve_point(spec, shape);
        tried_.insert(spec.parameters.begin(), spec.parameters.end());
        return point;
      } catch (const InputError& error) {
        refusal_ = error.what();
      }
    }
    return std::nullopt;
  }

  const Policy& policy_;
  const Choices& choices_;
  const PropertyOptions& options_;
  std::uint64_t ran_ = 0;
  std::set<std::pair<std::string, std::string>> tried_;
  std::string refusal_;
};

}  // namespace

void expect_matches_model(std::string_view policy, const Choices& choices, const PropertyOptions& options) {
  const std::string failure = first_mismatch(policy, choices, options);
  EXPECT_TRUE(failure.empty()) << failure;
}

void expect_equal_sizes_change_nothing(std::string_view policy, const Choices& choices,
                                       std::uint64_t whole_sections) {
  std::uint64_t compared = 0;
  for (std::uint64_t seed = 1; seed <= soak(30); ++seed) {
    Random random(~seed);
    const std::uint64_t objects = whole_sections * (1 + random.below(3));
    const std::uint64_t bytes = std::uint64_t{1} << random.below(34);
    std::vector<model::Request> requests = random_requests(seed, {.size = objects});
    for (model::Request& request : requests) request.size_bytes = bytes;
    const MemoryTrace trace(requests, {.sizes = true});
    PointSpec spec{&find_policy(policy), std::to_string(objects),
                   seed % 2 == 0 ? pick_spellings(choices, random) : Spellings{}};
    const Point in_objects = resolve_point(spec, trace.shape());
    spec.size = fmt::format("{}B", objects * bytes);
    const Point in_bytes = resolve_point(spec, trace.shape());
    const auto is_whole = [&](const Parameter& parameter) {
      return (parameter.kind != Kind::amount && parameter.kind != Kind::pages) ||
             in_bytes.settings.number(parameter.name) ==
                 in_objects.settings.number(parameter.name) * static_cast<double>(bytes);
    };
    if (!std::ranges::all_of(spec.policy->parameters, is_whole)) continue;
    ++compared;
    EXPECT_EQ(differences(replay_point(trace.view(), in_bytes), replay_point(trace.view(), in_objects)), "")
        << describe(seed, in_bytes);
  }
  EXPECT_GE(compared, 10);
}

std::string first_mismatch(std::string_view policy, const Choices& choices, const PropertyOptions& options) {
  PropertyRun run(find_policy(policy), choices, options);
  const std::uint64_t cases = soak(options.cases);
  for (std::uint64_t seed = 1; seed <= cases; ++seed) {
    if (std::string failure = run.check_case(seed); !failure.empty()) return failure;
  }
  return run.check_coverage(cases);
}

Spellings pick_spellings(const Choices& choices, Random& random) {
  Spellings picked;
  for (const auto& [name, spellings] : choices) {
    const std::uint64_t index = random.below(spellings.size() + 1);
    if (index < spellings.size()) picked[name] = spellings[index];
  }
  return picked;
}

std::uint64_t soak(std::uint64_t cases) {
  const char* text = std::getenv("ARCSWEEP_SOAK");
  if (text == nullptr) return cases;
  const std::uint64_t factor = parse_whole(text).value_or(0);
  if (factor == 0) throw InputError("ARCSWEEP_SOAK is not a multiplier", "Give a whole number from 1.");
  return cases * factor;
}

}  // namespace arcsweep::testing
