#include "io/store/columns.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/policy.hpp"
#include "core/replay/cost_model.hpp"
#include "io/import/natural_order.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view spelling_suffix = "_spec";

std::vector<std::string_view> declared_column_names() {
  std::vector<std::string_view> names;
  for (const CommonColumn& column : common_columns()) names.push_back(column.name);
  for (const Policy& policy : policies()) {
    for (const Parameter& parameter : policy.parameters) names.push_back(parameter.name);
    for (const CounterInfo& counter : policy.counters) names.push_back(counter.name);
  }
  for (const Parameter& parameter : cost_parameters()) names.push_back(parameter.name);
  return names;
}

// By role, then as declared, then by name. A spelling follows its parameter.
void sort_columns(std::vector<const Column*>& columns) {
  const std::vector<std::string_view> declared = declared_column_names();
  std::ranges::sort(columns, {}, [&](const Column* column) {
    const bool spelling = column->role() == Role::spelling;
    std::string_view name = column->name();
    if (spelling && name.ends_with(spelling_suffix)) name.remove_suffix(spelling_suffix.size());
    return std::tuple(spelling ? Role::parameter : column->role(),
                      std::ranges::find(declared, name) - declared.begin(), name, spelling);
  });
}

// By a text's number in the column's pool, its place in natural order.
std::vector<std::uint32_t> natural_places(const Column& column) {
  const TextPool& pool = column.pool();
  std::vector<std::uint32_t> numbers(pool.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::sort(numbers, naturally_before, [&](std::uint32_t number) { return pool[number]; });
  std::vector<std::uint32_t> places(pool.size());
  for (std::uint32_t place = 0; place < numbers.size(); ++place) places[numbers[place]] = place;
  return places;
}

}  // namespace

std::span<const CommonColumn> common_columns() {
  using Type = Column::Type;
  static constexpr std::array<CommonColumn, 29> columns{{
      {"trace", Role::key, Type::text, "The trace's name in the grid"},
      {"policy", Role::key, Type::text, "The policy's name"},
      {"size", Role::key, Type::integer, "The cache's size c"},
      {"size_spec", Role::key, Type::text, "The size as the grid first spelled it"},
      {"size_unit", Role::key, Type::text, "What the size counts: pages, objects or bytes"},
      {"warmup", Role::key, Type::integer, "Accesses replayed before counting began"},
      {"rate", Role::key, Type::real, "Accesses a second, if the policy needs times and the trace has none"},
      {"settings", Role::key, Type::text, "The parameters that differ from their defaults, as spelled"},
      {"accesses", Role::counter, Type::integer, "Accesses after the warm-up"},
      {"reads", Role::counter, Type::integer, "Accesses that read"},
      {"writes", Role::counter, Type::integer, "Accesses that write"},
      {"hits", Role::counter, Type::integer, "Accesses that found their page in the cache"},
      {"read_hits", Role::counter, Type::integer, "Hits that read"},
      {"write_hits", Role::counter, Type::integer, "Hits that write"},
      {"insertions", Role::counter, Type::integer, "Misses that entered the cache"},
      {"bypasses", Role::counter, Type::integer, "Misses that did not"},
      {"clean_evictions", Role::counter, Type::integer, "Pages that left the cache unwritten"},
      {"dirty_evictions", Role::counter, Type::integer,
       "Pages that were written to while in the cache, and left it"},
      {"hit_ratio", Role::derived, Type::real, "hits / accesses"},
      {"miss_ratio", Role::derived, Type::real, "1 - hit_ratio"},
      {"served_ratio", Role::derived, Type::real,
       "The share of accesses that any level served: hits and L2ARC hits"},
      {"backing_reads", Role::derived, Type::integer, "Reads that no level served"},
      {"cache_writes", Role::derived, Type::integer, "insertions + write_hits: the wear on a flash cache"},
      {"status", Role::provenance, Type::text, "ok or failed"},
      {"error", Role::provenance, Type::text, "Why the point failed"},
      {"superseded", Role::provenance, Type::integer,
       "1 once the trace's name has other content, or the policy a newer revision or source; else 0"},
      {"trace_hash", Role::provenance, Type::text, "Hash of the trace's content"},
      {"revision", Role::provenance, Type::integer, "The policy's revision"},
      {"point_id", Role::provenance, Type::text, "Hash of everything that can change the result"},
  }};
  return columns;
}

std::vector<const Column*> ordered_columns(const Table& table, std::span<const RowIndex> rows) {
  std::vector<const Column*> columns;
  const auto common = common_columns();
  for (const Column& column : table.columns()) {
    if (std::ranges::find(common, column.name(), &CommonColumn::name) != common.end() ||
        std::ranges::any_of(rows, [&](RowIndex row) { return !is_missing(column.at(row)); })) {
      columns.push_back(&column);
    }
  }
  sort_columns(columns);
  return columns;
}

void sort_rows(const Table& table, std::vector<RowIndex>& rows) {
  std::vector<const Column*> keys;
  for (const auto* name : {"superseded", "sampling", "size_unit", "size", "warmup", "policy"})
    keys.push_back(&table[name]);
  for (const Column* column : ordered_columns(table, rows)) {
    if (column->role() == Role::parameter) keys.push_back(column);
  }
  for (const auto* name : {"rate", "sampling_seed", "point_id"}) keys.push_back(&table[name]);
  const Column& trace = table["trace"];
  const std::vector<std::uint32_t> places = natural_places(trace);
  std::ranges::sort(rows, [&](RowIndex left, RowIndex right) {
    if (trace.text_number(left) != trace.text_number(right))
      return places[trace.text_number(left)] < places[trace.text_number(right)];
    for (const Column* key : keys) {
      if (const auto order = key->compare(left, right); std::is_neq(order)) return std::is_lt(order);
    }
    return false;
  });
}

std::vector<RowIndex> ordered_rows(const Table& table) {
  std::vector<RowIndex> rows(table.size());
  std::iota(rows.begin(), rows.end(), 0);
  sort_rows(table, rows);
  return rows;
}

}  // namespace arcsweep
