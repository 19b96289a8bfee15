#include "core/scaled_point.hpp"

#include <algorithm>
#include <cmath>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"

namespace arcsweep {
namespace {

// Below this, rounding a policy's sections and the luck of the draw outweigh what tells policies apart.
constexpr double least_scaled_objects = 50;

double as_real(std::uint64_t count) { return static_cast<double>(count); }

std::uint64_t nearest_count(double count) { return static_cast<std::uint64_t>(std::llround(count)); }

// The next of 1, 2, 5, 10, 20, ... and of their tenths.
double round_up_plainly(double number) {
  const double power = std::pow(10, std::floor(std::log10(number)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= number) return factor * power;
  }
  return 10 * power;
}

void check_scaled_size(const Point& point, const TraceShape& sample, double share) {
  const double objects = as_real(point.size) /
                         (point.in_bytes ? as_real(sample.footprint_bytes) / as_real(sample.footprint) : 1);
  if (std::round(objects * share) >= least_scaled_objects) return;
  // With a margin, since another sample gives another estimate of the footprint.
  const double percent = round_up_plainly(100 * 1.25 * least_scaled_objects / objects);
  throw ParameterError(
      "sizes",
      fmt::format("a sample of {:g}% scales this cache down to {:.0f} {}, and an estimate needs {}",
                  100 * share, objects * share, sample.page_bytes != 0 ? "pages" : "objects",
                  least_scaled_objects),
      percent < 100 ? fmt::format(R"(Give sampling = "{:g}%", or a larger size.)", percent)
                    : "Run so small a cache without sampling.");
}

void check_resizes_scale(const std::string& resizes) {
  if (resizes == "none") return;
  for (const std::string_view step : split(resizes, ',')) {
    if (std::ranges::all_of(split(step, ':'), [](auto part) { return parse_share(part).has_value(); }))
      continue;
    throw ParameterError("resize", in_quotes(step) + " cannot be scaled to a sample",
                         R"(Write each step in shares, as in "30%:c/2".)");
  }
}

void scale_settings(Settings& settings, std::uint64_t size, std::uint64_t scaled_size) {
  for (const Parameter& parameter : settings.declared()) {
    if (!parameter.scales() || parameter.per_object) continue;
    const double amount = settings.number(parameter.name);
    const double scaled = amount * as_real(scaled_size) / as_real(size);
    // To many parameters 0 means "none" or "no bound", which a small amount must not become.
    settings.set(parameter.name, parameter.kind == Kind::amount
                                     ? scaled
                                     : std::max(std::floor(scaled + 1e-6), std::min(amount, 1.0)));
  }
}

// Some policies tell the time by counting accesses, of which the sample has fewer.
void scale_clocks(std::string_view policy, Settings& settings, double share) {
  if (policy == "zfs-arc") check_resizes_scale(settings.text("resize"));
  if (policy == "lrfu") settings.set("lambda", std::min(1.0, settings.number("lambda") / share));
  if (policy == "lhd") {
    settings.set("interval", std::max(1.0, std::round(settings.number("interval") * share)));
    settings.set("age_shift", std::max(0.0, std::round(settings.number("age_shift") + std::log2(share))));
  }
}

double extra_or_zero(const Result& result, std::string_view name) {
  const auto found = std::ranges::find(result.extras, name, &Extra::name);
  if (found == result.extras.end()) return 0;
  return std::visit([](auto number) { return static_cast<double>(number); }, found->value);
}

}  // namespace

TraceShape whole_shape(const TraceShape& sample, const Sampling& sampling) {
  TraceShape whole = sample;
  if (!sampling.sampled()) return whole;
  whole.accesses = sampling.accesses;
  whole.writes = sampling.writes;
  whole.footprint = sampling.footprint;
  whole.footprint_bytes = sampling.footprint_bytes;
  return whole;
}

Point scale_point(const Point& point, const TraceShape& sample, const Sampling& sampling) {
  check_scaled_size(point, sample, sampling.share);
  const Policy& policy = *point.policy;
  Point scaled = point;
  scaled.size = nearest_count(as_real(point.size) * sampling.share);
  scale_settings(scaled.settings, point.size, scaled.size);
  scale_clocks(policy.name, scaled.settings, sampling.share);
  if (policy.check != nullptr) policy.check(scaled.settings, scale_of(scaled, sample));
  // The warm-up ends, and the trace does, at the same moment as without sampling.
  const double drawn = as_real(sample.accesses) / as_real(sampling.accesses);
  scaled.warmup = std::min(sample.accesses - 1, nearest_count(as_real(point.warmup) * drawn));
  scaled.rate = point.rate * drawn;
  scaled.timeline = 0;
  return scaled;
}

// Whether a few hot keys were drawn sways the number of hits, but hardly that of misses. So misses are scaled
// up by the share, and hits are the rest of the whole trace's accesses.
Result estimate_result(const Result& counted, const Point& point, const TraceShape& sample,
                       const Sampling& sampling) {
  const auto up = [&](std::uint64_t count) { return nearest_count(as_real(count) / sampling.share); };
  const Counters& few = counted.counters;
  Result result;
  Counters& all = result.counters;
  all.accesses = sampling.accesses - point.warmup;
  const double after_warmup = as_real(all.accesses) / as_real(sampling.accesses);
  const double writes_after_warmup =
      sample.writes == 0 ? after_warmup : as_real(few.writes) / as_real(sample.writes);
  all.writes = std::min(all.accesses, nearest_count(as_real(sampling.writes) * writes_after_warmup));
  const std::uint64_t write_misses = std::min(all.writes, up(few.writes - few.write_hits));
  const std::uint64_t read_misses = std::min(all.reads(), up(few.reads() - few.read_hits()));
  const std::uint64_t misses = read_misses + write_misses;
  all.hits = all.accesses - misses;
  all.write_hits = all.writes - write_misses;
  all.bypasses = std::min(misses, up(few.bypasses));
  all.insertions = misses - all.bypasses;
  all.clean_evictions = up(few.clean_evictions);
  all.dirty_evictions = up(few.dirty_evictions);

  const double bytes = as_real(sampling.bytes) * after_warmup;
  for (const Extra& extra : counted.extras) {
    const double value = extra_or_zero(counted, extra.name);
    const auto add = [&](double count) {
      result.extras.push_back({extra.name, static_cast<std::int64_t>(nearest_count(count))});
    };
    if (extra.name == "bytes") {
      add(bytes);
    } else if (extra.name == "hit_bytes") {
      add(std::max(0.0, bytes - (extra_or_zero(counted, "bytes") - value) / sampling.share));
    } else if (extra.name == "l2_hits") {
      add(std::min(as_real(read_misses), value / sampling.share));
    } else if (extra.name == "bytes_written" || extra.name == "l2_bytes_written") {
      add(value / sampling.share);
    } else if (extra.name == "penalty") {
      result.extras.push_back({extra.name, value / sampling.share});
    } else if (extra.name == "mean_latency") {
      result.extras.push_back(
          {extra.name, value * as_real(few.accesses) / sampling.share / as_real(all.accesses)});
    }
  }
  result.extras.push_back({std::string(sampled_accesses), static_cast<std::int64_t>(few.accesses)});
  return result;
}

// From the errors that bench/sampling.py measures.
std::string sampling_warning(const Point& point) {
  const std::string_view policy = point.policy->name;
  if (policy == "lfu" || policy == "sieve") {
    return fmt::format("estimates for {} can be several points too good, whatever the seed: run it exactly",
                       policy);
  }
  if (policy != "marc") return {};
  return "marc's windows shrink with a sample and grow noisy: confirm its thresholds by an exact run";
}

}  // namespace arcsweep
