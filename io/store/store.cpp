#include "io/store/store.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "io/store/columns.hpp"

namespace arcsweep {
namespace {

std::string_view text_field(std::span<const Field> fields, std::string_view name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  const auto* text = found == fields.end() ? nullptr : std::get_if<std::string_view>(&found->cell);
  if (text == nullptr) throw std::invalid_argument("a row has no " + std::string(name));
  return *text;
}

template <class Map, class Key>
bool stands_for(const Map& current, const Key& name, std::string_view hash) {
  const auto found = current.find(name);
  return found != current.end() && found->second == hash;
}

}  // namespace

Store::Store() : Store({}, {}, {}) {}

Store::Store(Table rows, std::map<RowIndex, std::vector<Sample>> timelines, Catalog catalog)
    : rows_(std::move(rows)), timelines_(std::move(timelines)), catalog_(std::move(catalog)) {
  for (const CommonColumn& column : common_columns()) rows_.column(column.name, column.role, column.type);
  trace_ = &rows_["trace"];
  point_id_ = &rows_["point_id"];
  status_ = &rows_["status"];
  policy_ = &rows_["policy"];
  trace_hash_ = &rows_["trace_hash"];
  sampling_ = &rows_.column("sampling", Role::key, Column::Type::real);
  seed_ = &rows_.column("sampling_seed", Role::key, Column::Type::integer);
  source_hash_ = &rows_.column("source_hash", Role::provenance, Column::Type::text);
  const Column& superseded = rows_["superseded"];
  const Column& served = rows_["served_ratio"];
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    if (find(trace_->text(row), point_id_->text(row))) throw std::invalid_argument("two rows have one key");
    link(row);
    if (superseded.integer(row) == 0) note_current(row);
    if (ok(row) && is_missing(served.at(row))) derive_columns(rows_, row);
  }
}

SampleName Store::sample_name(RowIndex row) const {
  return {std::string(trace_->text(row)), sampling_->real(row),
          static_cast<std::uint64_t>(seed_->integer(row))};
}

// The file says what is current only through its rows.
void Store::note_current(RowIndex row) {
  if (estimated(row)) {
    catalog_.current_samples.try_emplace(sample_name(row), trace_hash_->text(row));
  } else if (!catalog_.current_hashes.contains(trace_->text(row))) {
    catalog_.current_hashes.emplace(trace_->text(row), trace_hash_->text(row));
  }
  if (source_hash_->text_number(row) != 0)
    catalog_.current_sources.try_emplace(std::string(policy_->text(row)), source_hash_->text(row));
}

std::span<const Sample> Store::timeline(RowIndex row) const {
  const auto found = timelines_.find(row);
  return found == timelines_.end() ? std::span<const Sample>{} : found->second;
}

RowIndex Store::first_row(std::string_view point_id) const {
  const std::uint32_t number = point_id_->pool().find(point_id);
  return number != 0 && number < first_rows_.size() ? first_rows_[number] : no_row;
}

void Store::link(RowIndex row) {
  const std::uint32_t number = point_id_->text_number(row);
  if (number >= first_rows_.size()) first_rows_.resize(number + 1, no_row);
  next_rows_.push_back(std::exchange(first_rows_[number], row));
}

std::optional<RowIndex> Store::find(std::string_view trace, std::string_view point_id) const {
  for (RowIndex row = first_row(point_id); row != no_row; row = next_rows_[row]) {
    if (trace_->text(row) == trace) return row;
  }
  return std::nullopt;
}

std::optional<RowIndex> Store::find_result(std::string_view point_id, std::size_t samples) const {
  for (RowIndex row = first_row(point_id); row != no_row; row = next_rows_[row]) {
    if (ok(row) && (samples == 0 || timeline(row).size() == samples)) return row;
  }
  return std::nullopt;
}

RowIndex Store::put(std::span<const Field> fields, std::span<const Sample> timeline) {
  const auto old = find(text_field(fields, "trace"), text_field(fields, "point_id"));
  const RowIndex row = old.value_or(rows_.size());
  if (!old || !ok(row)) {
    rows_.set(row, fields);
    if (ok(row)) derive_columns(rows_, row);
  }
  if (!old) link(row);
  if (!timeline.empty()) timelines_[row].assign(timeline.begin(), timeline.end());
  return row;
}

void Store::raise_done(std::string_view grid_id, std::uint64_t done) {
  for (GridRecord& grid : catalog_.grids) {
    if (grid.id == grid_id) grid.done = std::clamp(done, grid.done, std::max(grid.done, grid.points));
  }
}

Superseded Store::mark_superseded() {
  const Column& revision = rows_["revision"];
  std::map<std::uint32_t, std::int64_t> newest_revisions;
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    std::int64_t& newest = newest_revisions[policy_->text_number(row)];
    newest = std::max(newest, revision.integer(row));
  }
  Superseded news;
  Column& superseded = rows_.column("superseded", Role::provenance, Column::Type::integer);
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    const std::string_view hash = trace_hash_->text(row);
    const std::string_view source = source_hash_->text(row);
    const bool same_trace = estimated(row) ? stands_for(catalog_.current_samples, sample_name(row), hash)
                                           : stands_for(catalog_.current_hashes, trace_->text(row), hash);
    const bool same_policy = source.empty()
                                 ? revision.integer(row) == newest_revisions[policy_->text_number(row)]
                                 : stands_for(catalog_.current_sources, policy_->text(row), source);
    const bool stale = !same_trace || !same_policy;
    if (stale && superseded.integer(row) != 1) {
      auto& counts = !same_trace ? news.by_trace : source.empty() ? news.by_revision : news.by_source;
      ++counts[std::string((same_trace ? policy_ : trace_)->text(row))];
    }
    superseded.set(row, std::int64_t{stale ? 1 : 0});
  }
  return news;
}

}  // namespace arcsweep
