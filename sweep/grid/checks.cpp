#include "sweep/grid/checks.hpp"

#include "core/base/quantity.hpp"
#include "core/base/text.hpp"
#include "core/point.hpp"

namespace arcsweep {
namespace {

// Resolves a size and a warm-up on a trace that suits any that could be right.
void resolve_on_any_trace(const std::string& size, const std::string& warmup) {
  const Policy any_policy;
  const TraceShape any_trace{.accesses = std::uint64_t{1} << 62, .footprint = no_page, .page_bytes = 1};
  resolve_point({.policy = &any_policy, .size = size, .warmup = warmup}, any_trace);
}

// Bounds may depend on c and its unit, so a value is refused before the trace is known only if it suits none
// of these caches. The complaint is that about the first.
std::optional<ParameterError> refusal_at_every_scale(const std::function<void(const Scale&)>& resolve) {
  const TraceShape pages{
      .accesses = std::uint64_t{1} << 62, .footprint = 1 << 20, .page_bytes = default_access_bytes};
  const TraceShape objects{.accesses = pages.accesses,
                           .footprint = pages.footprint,
                           .footprint_bytes = 1 << 30,
                           .has_sizes = true};
  std::optional<ParameterError> first;
  for (const bool in_bytes : {false, true}) {
    for (const std::uint64_t size : {1000LL, 1'000'000LL, 1LL << 40, 100LL}) {
      try {
        resolve(scale_of({.size = size, .in_bytes = in_bytes}, in_bytes ? objects : pages));
        return std::nullopt;
      } catch (const ParameterError& error) {
        if (!first) first = error;
      }
    }
  }
  return first;
}

void check_value(const Parameter& parameter, const std::string& value) {
  const std::optional<ParameterError> refusal = refusal_at_every_scale([&](const Scale& scale) {
    resolve_settings({&parameter, 1}, {{std::string(parameter.name), value}}, scale);
  });
  if (refusal) throw ParameterError(*refusal);
}

}  // namespace

Axis size_axis(const Node& node) {
  Axis axis(node, true);
  axis.check([](const std::string& size) { resolve_on_any_trace(size, "0"); });
  return axis;
}

Axis warmup_axis(const Node& node) {
  Axis axis(node, true);
  axis.check([](const std::string& warmup) {
    if (const auto share = parse_percent(warmup); share && share->of(1) >= 1)
      throw ParameterError("warmup", warmup + " leaves none of the trace to count",
                           "Give a shorter warm-up.");
    resolve_on_any_trace("1", warmup);
  });
  return axis;
}

Axis rate_axis(const Node& node) {
  Axis axis(node, false);
  axis.check([](const std::string& rate) {
    if (const double number = parse_real(rate).value_or(0); number >= 1e-3 && number <= 1e12) return;
    throw ParameterError("rate", in_quotes(rate) + " is not a rate",
                         "Give accesses a second, from 0.001 to 1e12.");
  });
  return axis;
}

Axis parameter_axis(const Node& node, const Parameter& parameter, bool drawn) {
  Axis axis(node, parameter.scales() || parameter.kind == Kind::integer, drawn);
  axis.check([&](const std::string& value) { check_value(parameter, value); });
  return axis;
}

double sampling_share(const std::string& text, const Location& where) {
  const std::optional<Ratio> share = parse_percent(text);
  if (share && share->of(1) > 0 && share->of(1) <= 1) return share->of(1);
  throw InputError(where, "sampling: " + in_quotes(text) + " is not a share of the keys",
                   R"(Give a percentage above 0 and up to 100, such as "1%".)");
}

void refuse_stray_keys(const Node& block, std::initializer_list<std::string_view> others) {
  std::vector<std::string_view> keys{"output", "timeline", "import_folder", "on_bad_trace", "rank_by"};
  keys.insert(keys.end(), others);
  for (const std::string_view key : keys) {
    if (const Node* stray = block.find(key))
      stray->refuse("it applies to the whole grid", "Move it to the top of the file, above the first block.");
  }
}

std::optional<ParameterError> refusal_at_any_size(const Policy& policy, const Spellings& given) {
  return refusal_at_every_scale([&](const Scale& scale) {
    Settings settings = resolve_settings(policy.parameters, given, scale);
    if (policy.check != nullptr) policy.check(settings, scale);
  });
}

std::optional<bool> read_size_unit(const Node& block) {
  const Node* unit = block.find("size_unit");
  if (unit == nullptr) return std::nullopt;
  return unit->as_option().choice({"objects", "pages", "bytes"}) == 2;
}

}  // namespace arcsweep
