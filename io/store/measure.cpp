#include "io/store/measure.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <arcsweep/errors.hpp>

#include "core/base/text.hpp"

namespace arcsweep {
namespace {

double number_or_nan(const Column* column, RowIndex row) {
  return column == nullptr ? std::numeric_limits<double>::quiet_NaN() : column->number(row);
}

}  // namespace

Measure parse_measure(std::string_view name) {
  std::string plain = lower_case(trim(name));
  std::ranges::replace(plain, '-', '_');
  const auto* const found = std::ranges::find(measure_names, plain);
  if (found != measure_names.end()) return static_cast<Measure>(found - measure_names.begin());
  throw InputError(in_quotes(name) + " is not a measure to rank by", suggest(name, measure_names));
}

Losses::Losses(const Table& table, Measure measure)
    : measure_(measure),
      accesses_(&table["accesses"]),
      served_ratio_(&table["served_ratio"]),
      byte_miss_ratio_(table.find("byte_miss_ratio")),
      counted_(table.find(measure_name(measure))) {}

double Losses::operator()(RowIndex row) const {
  if (measure_ == Measure::byte_misses) {
    // Without sizes every access weighs the same.
    if (const double ratio = number_or_nan(byte_miss_ratio_, row); !std::isnan(ratio)) return ratio;
  } else if (measure_ != Measure::misses) {
    return number_or_nan(counted_, row) / accesses_->number(row);
  }
  return 1 - served_ratio_->real(row);
}

void derive_columns(Table& table, RowIndex row) {
  const auto count = [&](std::string_view name) {
    const Column* column = table.find(name);
    return column == nullptr ? 0 : std::max<std::int64_t>(0, column->integer(row));
  };
  const auto set_count = [&](std::string_view name, std::int64_t value) {
    table.column(name, Role::derived, Column::Type::integer).set(row, value);
  };
  const auto set_ratio = [&](std::string_view name, std::int64_t part, std::int64_t whole) {
    table.column(name, Role::derived, Column::Type::real)
        .set(row, static_cast<double>(part) / static_cast<double>(whole));
  };
  const std::int64_t accesses = count("accesses");
  const std::int64_t hits = count("hits");
  const std::int64_t l2_hits = count("l2_hits");
  set_ratio("hit_ratio", hits, accesses);
  set_ratio("miss_ratio", accesses - hits, accesses);
  set_ratio("served_ratio", hits + l2_hits, accesses);
  set_count("backing_reads", count("reads") - count("read_hits") - l2_hits);
  set_count("cache_writes", count("insertions") + count("write_hits"));
  if (const std::int64_t bytes = count("bytes"); bytes > 0) {
    set_ratio("byte_hit_ratio", count("hit_bytes"), bytes);
    set_ratio("byte_miss_ratio", bytes - count("hit_bytes"), bytes);
  }
}

}  // namespace arcsweep
