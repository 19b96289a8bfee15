#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/result.hpp"
#include "io/store/catalog.hpp"
#include "io/store/table.hpp"

namespace arcsweep {

// Rows that have just become superseded, counted by the name of what changed.
struct Superseded {
  std::map<std::string, std::size_t> by_trace;
  std::map<std::string, std::size_t> by_revision;
  std::map<std::string, std::size_t> by_source;
};

// A results store in memory. A row's key is its trace's name and its point_id; rows are never removed.
// Estimates are rows of the same table here, and apart in the file.
class Store {
 public:
  Store();
  // Adds the derived columns that older rows lack. Throws std::invalid_argument if two have one key.
  Store(Table rows, std::map<RowIndex, std::vector<Sample>> timelines, Catalog catalog);

  [[nodiscard]] const Table& rows() const { return rows_; }
  [[nodiscard]] const Catalog& catalog() const { return catalog_; }
  [[nodiscard]] bool ok(RowIndex row) const { return status_->text(row) == "ok"; }
  [[nodiscard]] bool estimated(RowIndex row) const { return sampling_->real(row) > 0; }
  [[nodiscard]] std::span<const Sample> timeline(RowIndex row) const;

  [[nodiscard]] std::optional<RowIndex> find(std::string_view trace, std::string_view point_id) const;
  // A row of this point under any trace name that is ok and, unless `samples` is 0, has such a timeline.
  [[nodiscard]] std::optional<RowIndex> find_result(std::string_view point_id, std::size_t samples) const;

  // Adds a row, or replaces a failed one. A row that is ok stays, but takes a new timeline.
  RowIndex put(std::span<const Field> fields, std::span<const Sample> timeline);
  // Takes in a later catalog. Returns whether it had anything new.
  bool adopt(const Catalog& later) { return catalog_.adopt(later); }
  void raise_done(std::string_view grid_id, std::uint64_t done);
  // Brings the column `superseded` up to date, after rows or a catalog came in.
  Superseded mark_superseded();

 private:
  static constexpr RowIndex no_row = ~RowIndex{0};

  [[nodiscard]] RowIndex first_row(std::string_view point_id) const;
  void link(RowIndex row);
  [[nodiscard]] SampleName sample_name(RowIndex row) const;
  void note_current(RowIndex row);

  Table rows_;
  std::map<RowIndex, std::vector<Sample>> timelines_;
  Catalog catalog_;
  const Column* trace_ = nullptr;
  const Column* point_id_ = nullptr;
  const Column* status_ = nullptr;
  const Column* sampling_ = nullptr;
  const Column* seed_ = nullptr;
  const Column* trace_hash_ = nullptr;
  const Column* source_hash_ = nullptr;
  const Column* policy_ = nullptr;
  // The rows of one point, under its several trace names, form a chain.
  std::vector<RowIndex> first_rows_;  // By the point_id's number in its column's pool.
  std::vector<RowIndex> next_rows_;
};

}  // namespace arcsweep
