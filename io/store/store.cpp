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

}  // namespace

Store::Store() : Store({}, {}, {}) {}

Store::Store(Table rows, std::map<RowIndex, std::vector<Sample>> timelines, Catalog catalog)
    : rows_(std::move(rows)), timelines_(std::move(timelines)), catalog_(std::move(catalog)) {
  for (const CommonColumn& column : common_columns()) rows_.column(column.name, column.role, column.type);
  trace_ = &rows_["trace"];
  point_id_ = &rows_["point_id"];
  status_ = &rows_["status"];
  const Column& superseded = rows_["superseded"];
  const Column& hash = rows_["trace_hash"];
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    if (find(trace_->text(row), point_id_->text(row))) throw std::invalid_argument("two rows have one key");
    link(row);
    if (superseded.integer(row) == 0 && !catalog_.current_hashes.contains(trace_->text(row)))
      catalog_.current_hashes.emplace(trace_->text(row), hash.text(row));
  }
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
  if (!old || !ok(row)) rows_.set(row, fields);
  if (!old) link(row);
  if (!timeline.empty()) timelines_[row].assign(timeline.begin(), timeline.end());
  return row;
}

bool Store::adopt(const Catalog& later) {
  const auto hashes_before = catalog_.current_hashes;
  const auto grids_before = catalog_.grids;
  catalog_.traces.insert(later.traces.begin(), later.traces.end());
  for (const auto& [name, hash] : later.current_hashes) catalog_.current_hashes[name] = hash;
  for (const auto& [policy, defaults] : later.defaults) catalog_.defaults[policy] = defaults;
  for (GridRecord grid : later.grids) {
    for (const GridRecord& old : catalog_.grids) {
      if (old.id == grid.id) grid.done = std::max(grid.done, old.done);
    }
    std::erase_if(catalog_.grids,
                  [&](const GridRecord& old) { return old.id == grid.id || old.text == grid.text; });
    catalog_.grids.push_back(std::move(grid));
  }
  return catalog_.current_hashes != hashes_before || catalog_.grids != grids_before;
}

void Store::raise_done(std::string_view grid_id, std::uint64_t done) {
  for (GridRecord& grid : catalog_.grids) {
    if (grid.id == grid_id) grid.done = std::clamp(done, grid.done, std::max(grid.done, grid.points));
  }
}

void Store::mark_superseded() {
  const Column& policy = rows_["policy"];
  const Column& revision = rows_["revision"];
  const Column& hash = rows_["trace_hash"];
  std::map<std::uint32_t, std::int64_t> newest_revisions;
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    std::int64_t& newest = newest_revisions[policy.text_number(row)];
    newest = std::max(newest, revision.integer(row));
  }
  Column& superseded = rows_.column("superseded", Role::provenance, Column::Type::integer);
  for (RowIndex row = 0; row < rows_.size(); ++row) {
    const auto current = catalog_.current_hashes.find(trace_->text(row));
    const bool stale = current == catalog_.current_hashes.end() || current->second != hash.text(row) ||
                       revision.integer(row) < newest_revisions[policy.text_number(row)];
    superseded.set(row, std::int64_t{stale ? 1 : 0});
  }
}

}  // namespace arcsweep
