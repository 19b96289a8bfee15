#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/result.hpp"
#include "io/store/table.hpp"
#include "io/trace_file.hpp"

namespace arcsweep {

// A grid that was run into a store.
struct GridRecord {
  std::string id;  // A hash of its points, which comments and order do not change.
  std::string text;
  std::uint64_t points = 0;
  std::uint64_t done = 0;  // Those that had a row, ok or failed, when it last ran.

  bool operator==(const GridRecord&) const = default;
};

// What a store knows beside its rows.
struct Catalog {
  std::map<std::string, TraceSummary> traces;                          // By hash.
  std::map<std::string, std::string, std::less<>> current_hashes;      // What each trace name stands for now.
  std::map<std::string, std::map<std::string, std::string>> defaults;  // By policy, then by parameter.
  std::vector<GridRecord> grids;                                       // The latest last.
};

// A results store in memory. A row's key is its trace's name and its point_id; rows are never removed.
class Store {
 public:
  Store();
  // From rows with all common columns. Throws std::invalid_argument if two have one key.
  Store(Table rows, std::map<RowIndex, std::vector<Sample>> timelines, Catalog catalog);

  [[nodiscard]] const Table& rows() const { return rows_; }
  [[nodiscard]] const Catalog& catalog() const { return catalog_; }
  [[nodiscard]] bool ok(RowIndex row) const { return status_->text(row) == "ok"; }
  [[nodiscard]] std::span<const Sample> timeline(RowIndex row) const;

  [[nodiscard]] std::optional<RowIndex> find(std::string_view trace, std::string_view point_id) const;
  // A row of this point under any trace name that is ok and, unless `samples` is 0, has such a timeline.
  [[nodiscard]] std::optional<RowIndex> find_result(std::string_view point_id, std::size_t samples) const;

  // Adds a row, or replaces a failed one. A row that is ok stays, but takes a new timeline.
  RowIndex put(std::span<const Field> fields, std::span<const Sample> timeline);
  // Takes in a later catalog. Returns whether it had anything new.
  bool adopt(const Catalog& later);
  void raise_done(std::string_view grid_id, std::uint64_t done);
  // Brings the column `superseded` up to date, after rows or a catalog came in.
  void mark_superseded();

 private:
  static constexpr RowIndex no_row = ~RowIndex{0};

  [[nodiscard]] RowIndex first_row(std::string_view point_id) const;
  void link(RowIndex row);

  Table rows_;
  std::map<RowIndex, std::vector<Sample>> timelines_;
  Catalog catalog_;
  const Column* trace_ = nullptr;
  const Column* point_id_ = nullptr;
  const Column* status_ = nullptr;
  // The rows of one point, under its several trace names, form a chain.
  std::vector<RowIndex> first_rows_;  // By the point_id's number in its column's pool.
  std::vector<RowIndex> next_rows_;
};

}  // namespace arcsweep
