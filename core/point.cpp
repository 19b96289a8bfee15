#include "core/point.hpp"

#include <algorithm>
#include <iterator>

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/quantity.hpp"
#include "core/replay/cost_model.hpp"
#include "core/text.hpp"

namespace arcsweep {
namespace {

// Policies do arithmetic on up to 2c, in doubles.
constexpr std::uint64_t largest_size = std::uint64_t{1} << 50;

bool sized_in_bytes(const Policy& policy, const TraceShape& trace) {
  return policy.counts_bytes && trace.has_sizes;
}

std::uint64_t size_from_bytes(std::string_view text, const Policy& policy, const TraceShape& trace) {
  std::uint64_t bytes = 0;
  try {
    bytes = parse_bytes(text);
  } catch (const InputError&) {
    throw ParameterError(
        "sizes", in_quotes(text) + " is not a cache size",
        R"(Write whole pages (1000), bytes ("256MiB", "1GB") or a share of the footprint ("5%").)");
  }
  if (sized_in_bytes(policy, trace)) return bytes;
  if (trace.page_bytes != 0) return bytes / trace.page_bytes;
  if (policy.counts_bytes) return bytes / default_access_bytes;
  throw ParameterError(
      "sizes",
      fmt::format("{} is in bytes, but on an object trace {} counts objects, whatever their sizes",
                  in_quotes(text), policy.name),
      R"(Give a number of objects, or a share of the footprint such as "5%".)");
}

std::uint64_t resolve_size(std::string_view text, const Policy& policy, const TraceShape& trace) {
  const bool in_bytes = sized_in_bytes(policy, trace);
  double size = 0;
  if (const auto share = parse_percent(text)) {
    size = share->of(in_bytes ? trace.footprint_bytes : trace.footprint);
  } else if (const auto whole = parse_whole(text)) {
    if (in_bytes) {
      throw ParameterError(
          "sizes", fmt::format("{} has no unit, and on this trace {} counts bytes", text, policy.name),
          R"(Give bytes such as "256MiB", or a share of the footprint's bytes such as "5%".)");
    }
    size = static_cast<double>(*whole);
  } else {
    size = static_cast<double>(size_from_bytes(text, policy, trace));
  }
  const std::string_view unit = size_unit(policy, trace);
  if (size < 1) {
    throw ParameterError("sizes", fmt::format("{} is a cache of 0 {}", in_quotes(text), unit),
                         "Give a larger size.");
  }
  const std::uint64_t most = largest_size / (policy.counts_bytes ? size_in_bytes(policy, 1, trace) : 1);
  if (size > static_cast<double>(most)) {
    throw ParameterError("sizes", in_quotes(text) + " is too large",
                         fmt::format("Give at most {} {}.", most, unit));
  }
  return static_cast<std::uint64_t>(size);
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
  Point point{.policy = &policy, .size = resolve_size(spec.size, policy, trace)};
  const Scale scale{point.size, size_in_bytes(policy, point.size, trace), trace};
  point.settings = resolve_settings(policy.parameters, spec.parameters, scale);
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

std::string_view size_unit(const Policy& policy, const TraceShape& trace) {
  if (sized_in_bytes(policy, trace)) return "bytes";
  return trace.page_bytes != 0 ? "pages" : "objects";
}

std::uint64_t size_in_bytes(const Policy& policy, std::uint64_t size, const TraceShape& trace) {
  if (sized_in_bytes(policy, trace)) return size;
  return size * (trace.page_bytes != 0 ? trace.page_bytes : default_access_bytes);
}

std::string identity(const Point& point) {
  std::string text = fmt::format("{};revision={};size={};warmup={};rate={}", point.policy->name,
                                 point.policy->revision, point.size, point.warmup, point.rate);
  append_settings(text, point.settings);
  if (point.cost) append_settings(text, *point.cost);
  return text;
}

}  // namespace arcsweep
