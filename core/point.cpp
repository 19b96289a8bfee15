#include "core/point.hpp"

#include <algorithm>
#include <iterator>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "core/parts/admission.hpp"
#include "core/policy_source.hpp"
#include "core/replay/cost_model.hpp"

namespace arcsweep {
namespace {

// Policies do arithmetic on up to 2c, in doubles.
constexpr std::uint64_t largest_size = std::uint64_t{1} << 50;

std::uint64_t size_as_bytes(std::string_view text) {
  try {
    return parse_bytes(text);
  } catch (const InputError&) {
    throw ParameterError(
        "sizes", in_quotes(text) + " is not a cache size",
        R"(Write whole pages (1000), bytes ("256MiB", "1GB") or a share of the footprint ("5%").)");
  }
}

[[noreturn]] void refuse_bytes(const PointSpec& spec) {
  std::vector<std::string_view> able;
  for (const Policy& policy : policies()) {
    if (policy.units != Units::objects) able.push_back(policy.name);
  }
  throw ParameterError(
      "sizes",
      fmt::format("{} is in bytes, but on an object trace {} counts objects, whatever their sizes",
                  in_quotes(spec.size), spec.policy->name),
      fmt::format(
          R"(Give a number of objects, or a share of them such as "5%"{}. These can count bytes: {}.)",
          spec.shares_of_bytes ? R"( with size_unit = "objects")" : "", fmt::join(able, ", ")));
}

// Pages all have one size, so there bytes are only another way to spell a number of them.
bool counts_bytes(const PointSpec& spec, const TraceShape& trace) {
  const Units units = spec.policy->units;
  if (trace.page_bytes != 0 || units == Units::bytes) return trace.has_sizes;
  const bool spelled_in_bytes = !parse_percent(spec.size) && !parse_whole(spec.size);
  if (spelled_in_bytes) size_as_bytes(spec.size);
  if (!spelled_in_bytes && !spec.shares_of_bytes) return false;
  if (!trace.has_sizes) {
    throw ParameterError(
        "sizes", fmt::format("{} is in bytes, but the trace's objects have no sizes", in_quotes(spec.size)),
        fmt::format(R"(Give a number of objects, or a share of the footprint such as "5%"{}.)",
                    spec.shares_of_bytes ? R"( with size_unit = "objects")" : ""));
  }
  if (units == Units::objects) refuse_bytes(spec);
  return true;
}

// Sets the point's size and its unit.
void resolve_size(const PointSpec& spec, const TraceShape& trace, Point& point) {
  const std::string& text = spec.size;
  point.in_bytes = counts_bytes(spec, trace);
  point.size = 1;
  const std::uint64_t unit_bytes = scale_of(point, trace).size_bytes;
  double size = 0;
  if (const auto share = parse_percent(text)) {
    size = share->of(point.in_bytes ? trace.footprint_bytes : trace.footprint);
  } else if (const auto whole = parse_whole(text)) {
    if (point.in_bytes) {
      throw ParameterError(
          "sizes", fmt::format("{} has no unit, and on this trace {} counts bytes", text, spec.policy->name),
          R"(Give bytes such as "256MiB", or a share of the footprint's bytes such as "5%".)");
    }
    size = static_cast<double>(*whole);
  } else {
    const std::uint64_t units = size_as_bytes(text) / unit_bytes;
    size = static_cast<double>(units);
  }
  const std::string_view unit = size_unit(point, trace);
  if (size < 1) {
    throw ParameterError("sizes", fmt::format("{} is a cache of 0 {}", in_quotes(text), unit),
                         "Give a larger size.");
  }
  const std::uint64_t most = largest_size / (spec.policy->units == Units::bytes ? unit_bytes : 1);
  if (size > static_cast<double>(most)) {
    throw ParameterError("sizes", in_quotes(text) + " is too large",
                         fmt::format("Give at most {} {}.", most, unit));
  }
  point.size = static_cast<std::uint64_t>(size);
}

std::uint64_t resolve_warmup(std::string_view text, const TraceShape& trace) {
  const auto share = parse_percent(text);
  const auto whole = parse_whole(text);
  if (!share && !whole) {
    throw ParameterError("warmup", in_quotes(text) + " is not a warm-up",
                         R"(Write a whole number of accesses, or a share of the trace such as "10%".)");
  }
  const double warmup = share ? share->of(trace.accesses) : static_cast<double>(*whole);
  if (warmup >= static_cast<double>(trace.accesses)) {
    throw ParameterError(
        "warmup", fmt::format("{} leaves none of the trace's {} accesses to count", text, trace.accesses),
        "Give a shorter warm-up.");
  }
  return static_cast<std::uint64_t>(warmup);
}

void append_settings(std::string& text, const Settings& settings) {
  for (std::size_t i = 0; i < settings.values().size(); ++i) {
    if (!settings.in_effect(settings.declared()[i])) continue;
    std::visit(
        [&](const auto& value) {
          fmt::format_to(std::back_inserter(text), ";{}={}", settings.declared()[i].name, value);
        },
        settings.values()[i]);
  }
}

}  // namespace

Point resolve_point(const PointSpec& spec, const TraceShape& trace) {
  const Policy& policy = *spec.policy;
  Point point{.policy = &policy};
  resolve_size(spec, trace, point);
  const Scale scale = scale_of(point, trace);
  point.settings = resolve_settings(policy.parameters, spec.parameters, scale);
  check_admission(point.settings, spec.parameters, trace);
  if (point.in_bytes && tier_count(point) > 0) {
    throw ParameterError("tiers", "tiers count objects, and this cache is sized in bytes",
                         "Leave the tiers out, or give a number of objects.");
  }
  if (policy.check != nullptr) policy.check(point.settings, scale);
  if (spec.cost || tier_count(point) > 0) {
    point.cost = resolve_cost(spec.cost.value_or(Spellings{}), scale);
    if (policy.check_priorities != nullptr)
      policy.check_priorities(point.settings, priority_count(*point.cost, trace));
  }
  if (policy.needs_time && !trace.has_times) point.rate = spec.rate;
  point.warmup = resolve_warmup(spec.warmup, trace);
  point.timeline =
      static_cast<std::uint32_t>(std::min<std::uint64_t>(spec.timeline, trace.accesses - point.warmup));
  return point;
}

std::size_t tier_count(const Point& point) {
  return point.policy->tiers != nullptr ? point.policy->tiers(point.settings) : 0;
}

std::string_view size_unit(const Point& point, const TraceShape& trace) {
  if (point.in_bytes) return "bytes";
  return trace.page_bytes != 0 ? "pages" : "objects";
}

Scale scale_of(const Point& point, const TraceShape& trace) {
  const std::uint64_t page_bytes = trace.access_bytes();
  return {point.size, point.size * (point.in_bytes ? 1 : page_bytes), trace, point.in_bytes};
}

std::string identity(const Point& point) {
  std::string text = fmt::format("{};revision={};size={};warmup={};rate={}", point.policy->name,
                                 point.policy->revision, point.size, point.warmup, point.rate);
  if (point.in_bytes && point.policy->units != Units::bytes) text += ";unit=bytes";
  if (point.policy->source != nullptr) text += ";source=" + point.policy->source->hash;
  append_settings(text, point.settings);
  if (point.cost) append_settings(text, *point.cost);
  return text;
}

}  // namespace arcsweep
