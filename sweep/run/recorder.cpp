#include "sweep/run/recorder.hpp"

#include "io/store/columns.hpp"
#include "io/store/record.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_rows_in_record = 4096;

}  // namespace

void Recorder::begin(const Agenda& agenda) {
  points_.insert(points_.end(), agenda.points.begin(), agenda.points.end());
  twins_ = agenda.twins;
  done_ += agenda.done;
  finished_ = 0;
  Catalog catalog = plan_.catalog();
  for (std::uint32_t point = 0; point < plan_.points().size(); ++point)
    catalog.grids.back().done += row_of(point) ? 1 : 0;
  grid_ = catalog.grids.back();
  if (writer_.store().adopt(catalog)) {
    changed_ = true;
    writer_.journal().append(catalog_record(catalog));
  }
  for (const Agenda::Copy& copy : agenda.copies) put(copy.point, stored_result(*copy.store, copy.row));
}

Recorder::~Recorder() {
  try {
    pass_to_journal();
  } catch (const std::exception&) {
    // The failure that ends the run is on its way to the user already.
  }
}

std::optional<RowIndex> Recorder::row_of(std::uint32_t point) const {
  return writer_.store().find(plan_.trace_name(point), plan_.points()[point].id.hex());
}

void Recorder::put(std::uint32_t point, const Result& result) {
  Store& store = writer_.store();
  const PointSpec spec = plan_.spec(point);
  const TraceSummary& trace = plan_.trace(point);
  const RowIndex rows_before = store.rows().size();
  not_in_journal_.push_back(put_result(
      store, {plan_.trace_name(point), trace, spec, resolve_point(spec, trace), plan_.points()[point].id},
      result));
  grid_.done += store.rows().size() - rows_before;
  store.raise_done(grid_.id, grid_.done);
  changed_ = true;
  if (not_in_journal_.size() >= most_rows_in_record) pass_to_journal();
}

void Recorder::finish(std::uint32_t point, const Result& result) {
  const auto finish_one = [&](std::uint32_t number) {
    put(number, result);
    ++finished_;
    if (result.error.empty()) {
      ++done_;
    } else {
      failures_.push_back({number, result.error});
    }
  };
  finish_one(point);
  for (auto [twin, end] = twins_.equal_range(point); twin != end; ++twin) finish_one(twin->second);
}

void Recorder::pass_to_journal() {
  if (not_in_journal_.empty()) return;
  writer_.journal().append(rows_record(writer_.store(), not_in_journal_));
  not_in_journal_.clear();
}

void Recorder::tick() {
  pass_to_journal();
  writer_.journal().tick();
}

void Recorder::sync() {
  pass_to_journal();
  writer_.journal().sync();
}

Superseded Recorder::save() {
  if (!changed_) return {};
  tick();
  changed_ = false;
  return writer_.save();
}

std::vector<RowIndex> Recorder::rows() const {
  std::vector<RowIndex> rows;
  for (const std::uint32_t point : points_) {
    if (const auto row = row_of(point)) rows.push_back(*row);
  }
  sort_rows(writer_.store().rows(), rows);
  return rows;
}

}  // namespace arcsweep
