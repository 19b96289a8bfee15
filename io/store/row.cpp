#include "io/store/row.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <utility>

#include <arcsweep/errors.hpp>
#include <xxhash.h>

#include "core/base/quantity.hpp"
#include "core/policy_source.hpp"
#include "core/scaled_point.hpp"

namespace arcsweep {
namespace {

// The counters that a result holds; `reads` and `read_hits` follow from them.
constexpr std::array<std::pair<std::string_view, std::uint64_t Counters::*>, 8> counter_members{{
    {"accesses", &Counters::accesses},
    {"writes", &Counters::writes},
    {"hits", &Counters::hits},
    {"write_hits", &Counters::write_hits},
    {"insertions", &Counters::insertions},
    {"bypasses", &Counters::bypasses},
    {"clean_evictions", &Counters::clean_evictions},
    {"dirty_evictions", &Counters::dirty_evictions},
}};

Cell whole_cell(std::uint64_t number) { return static_cast<std::int64_t>(number); }

Cell parameter_cell(const Parameter& parameter, const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return std::string_view(*text);
  const double number = std::get<double>(value);
  const bool whole =
      parameter.kind == Kind::pages || parameter.kind == Kind::bytes || parameter.kind == Kind::integer;
  return whole ? Cell(static_cast<std::int64_t>(number)) : Cell(number);
}

// The answer is the same at every size: "100%" is the default "c", but 1000 is not, even where c is 1000.
bool spells_default(const Parameter& parameter, const std::string& spelling, const Settings& settings,
                    const Scale& scale) {
  if (spelling == parameter.fallback) return true;
  const auto resolve = [&](const Spellings& given, const Scale& at) {
    return resolve_settings({&parameter, 1}, given, at).values().front();
  };
  const Spellings given{{std::string(parameter.name), spelling}};
  if (parameter.derive != nullptr) {
    return (!parameter.scales() || parse_share(spelling)) &&
           resolve(given, scale) == parameter.derive(settings, scale);
  }
  const Scale vast{std::uint64_t{1} << 36, std::uint64_t{1} << (scale.in_bytes ? 36 : 48), scale.trace,
                   scale.in_bytes};
  try {
    return resolve(given, vast) == resolve({}, vast);
  } catch (const ParameterError&) {
    return false;
  }
}

void append_differences(std::string& text, const Spellings& given, const Settings& settings,
                        const Scale& scale) {
  for (const Parameter& parameter : settings.declared()) {
    const auto spelled = given.find(parameter.name);
    if (spelled == given.end() || !settings.in_effect(parameter) ||
        spells_default(parameter, spelled->second, settings, scale))
      continue;
    text.append(text.empty() ? "" : " ").append(parameter.name).append("=").append(spelled->second);
  }
}

// A row's fields, and the texts that they view.
class RowBuilder {
 public:
  void add(std::string_view name, Role role, Cell cell) { fields_.push_back({name, role, cell}); }
  std::string_view keep(std::string text) { return texts_.emplace_back(std::move(text)); }
  [[nodiscard]] std::span<const Field> fields() const { return fields_; }

  void add_keys(const RowKey& key, const Point& point) {
    const TraceShape shape = whole_shape(key.trace.shape, key.trace.sampling);
    add("trace", Role::key, key.trace_name);
    add("policy", Role::key, point.policy->name);
    add("size", Role::key, whole_cell(point.size));
    add("size_spec", Role::key, std::string_view(key.spec.size));
    add("size_unit", Role::key, size_unit(point, shape));
    add("warmup", Role::key, whole_cell(point.warmup));
    if (point.rate != 0) add("rate", Role::key, point.rate);
    add("settings", Role::key, keep(settings_text(key.spec, point, shape)));
    if (key.trace.sampling.sampled()) {
      add("sampling", Role::key, key.trace.sampling.share);
      add("sampling_seed", Role::key, whole_cell(key.trace.sampling.seed));
    }
    add("trace_hash", Role::provenance, std::string_view(key.trace.hash));
    add("revision", Role::provenance, std::int64_t{point.policy->revision});
    if (const PolicySource* source = point.policy->source)
      add("source_hash", Role::provenance, std::string_view(source->hash));
    add("point_id", Role::provenance, keep(key.id.hex()));
  }

  void add_parameters(const Settings& settings, const Spellings& given) {
    for (std::size_t i = 0; i < settings.values().size(); ++i) {
      const Parameter& parameter = settings.declared()[i];
      if (!settings.in_effect(parameter) && parameter.switched_by != parameter.name) continue;
      add(parameter.name, Role::parameter, parameter_cell(parameter, settings.values()[i]));
      if (!parameter.scales()) continue;
      const auto spelled = given.find(parameter.name);
      add(keep(std::string(parameter.name) + "_spec"), Role::spelling,
          spelled == given.end() ? parameter.fallback : std::string_view(spelled->second));
    }
  }

  void add_counts(const Result& result) {
    const Counters& counters = result.counters;
    for (const auto& [name, member] : counter_members) add(name, Role::counter, whole_cell(counters.*member));
    add("reads", Role::counter, whole_cell(counters.reads()));
    add("read_hits", Role::counter, whole_cell(counters.read_hits()));
    for (const Extra& extra : result.extras)
      add(extra.name, Role::counter, std::visit([](auto number) { return Cell(number); }, extra.value));
  }

 private:
  std::vector<Field> fields_;
  std::deque<std::string> texts_;
};

}  // namespace

std::string PointId::hex() const {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text(32, '0');
  for (std::size_t i = 0; i < 16; ++i) {
    text[15 - i] = digits[(high >> (4 * i)) & 15];
    text[31 - i] = digits[(low >> (4 * i)) & 15];
  }
  return text;
}

PointId hash_text(std::string_view text) {
  const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
  return {hash.high64, hash.low64};
}

Point stated_point(const PointSpec& spec, const TraceSummary& trace) {
  return resolve_point(spec, whole_shape(trace.shape, trace.sampling));
}

Point resolve_point(const PointSpec& spec, const TraceSummary& trace) {
  const Point stated = stated_point(spec, trace);
  return trace.sampling.sampled() ? scale_point(stated, trace.shape, trace.sampling) : stated;
}

// Points that scale down to one are still two rows. A sample's hash covers its share and its seed.
PointId point_id(const TraceSummary& trace, const PointSpec& spec, const Point& point) {
  return hash_text(trace.hash + ";" + identity(trace.sampling.sampled() ? stated_point(spec, trace) : point));
}

std::string settings_text(const PointSpec& spec, const Point& point, const TraceShape& trace) {
  const Scale scale = scale_of(point, trace);
  std::string text;
  append_differences(text, spec.parameters, point.settings, scale);
  if (spec.cost && point.cost) append_differences(text, *spec.cost, *point.cost, scale);
  return text;
}

RowIndex put_result(Store& store, const RowKey& key, const Result& result) {
  const Spellings none;
  RowBuilder row;
  const bool sampled = key.trace.sampling.sampled();
  const Point point = sampled ? stated_point(key.spec, key.trace) : key.point;
  row.add_keys(key, point);
  row.add_parameters(point.settings, key.spec.parameters);
  if (point.cost) row.add_parameters(*point.cost, key.spec.cost ? *key.spec.cost : none);
  const bool ok = result.error.empty();
  row.add("status", Role::provenance, std::string_view(ok ? "ok" : "failed"));
  row.add("error", Role::provenance, std::string_view(result.error));
  // A result that is copied from another row is an estimate already.
  const bool scaled_down =
      ok && sampled &&
      std::ranges::find(result.extras, sampled_accesses, &Extra::name) == result.extras.end();
  const Result estimate =
      scaled_down ? estimate_result(result, point, key.trace.shape, key.trace.sampling) : Result();
  if (ok) row.add_counts(scaled_down ? estimate : result);
  return store.put(row.fields(), result.timeline);
}

Result stored_result(const Store& store, RowIndex row) {
  Result result;
  for (const Field& field : store.rows().fields(row)) {
    if (field.role != Role::counter || field.name == "reads" || field.name == "read_hits") continue;
    const auto* const common =
        std::ranges::find_if(counter_members, [&](const auto& entry) { return entry.first == field.name; });
    if (common != counter_members.end()) {
      result.counters.*common->second = static_cast<std::uint64_t>(std::get<std::int64_t>(field.cell));
    } else if (const auto* real = std::get_if<double>(&field.cell)) {
      result.extras.push_back({std::string(field.name), *real});
    } else {
      result.extras.push_back({std::string(field.name), std::get<std::int64_t>(field.cell)});
    }
  }
  result.timeline.assign(store.timeline(row).begin(), store.timeline(row).end());
  return result;
}

}  // namespace arcsweep
