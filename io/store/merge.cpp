#include "io/store/merge.hpp"

#include <algorithm>
#include <cmath>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"

namespace arcsweep {
namespace {

[[noreturn]] void refuse_disagreement(const Store& part, RowIndex row, const std::string& difference) {
  const Table& rows = part.rows();
  const std::string_view settings = rows["settings"].text(row);
  throw InputError(fmt::format("the stores disagree on {}{}{} at size {} on {}: {}", rows["policy"].text(row),
                               settings.empty() ? "" : " ", settings, rows["size"].integer(row),
                               in_quotes(rows["trace"].text(row)), difference),
                   "Replay is exact, so a file was edited or a build is faulty. Remove the doubtful store "
                   "and run it again.");
}

Cell cell_named(const Table& table, std::string_view name, RowIndex row) {
  const Column* column = table.find(name);
  return column == nullptr ? Cell() : column->at(row);
}

bool same_sample(const Sample& left, const Sample& right) {
  return left.end == right.end && left.accesses == right.accesses && left.hits == right.hits &&
         left.state == right.state && (left.p == right.p || (std::isnan(left.p) && std::isnan(right.p)));
}

void check_agreement(const Store& whole, RowIndex kept, const Store& part, RowIndex row) {
  for (const Table* table : {&whole.rows(), &part.rows()}) {
    for (const Column& column : table->columns()) {
      if (column.role() != Role::counter && column.role() != Role::derived) continue;
      const Cell here = cell_named(part.rows(), column.name(), row);
      const Cell before = cell_named(whole.rows(), column.name(), kept);
      // An earlier release had fewer counters, and either column may have been widened.
      if (here == before || is_missing(here) || is_missing(before) || cell_text(here) == cell_text(before))
        continue;
      refuse_disagreement(part, row,
                          fmt::format("{} is {} here and {} in an earlier one", column.name(),
                                      in_quotes(cell_text(here)), in_quotes(cell_text(before))));
    }
  }
  const auto samples = part.timeline(row);
  if (samples.size() == whole.timeline(kept).size() &&
      !std::ranges::equal(samples, whole.timeline(kept), same_sample))
    refuse_disagreement(part, row, "their timelines differ");
}

// Each shard of a grid may have met other bad traces.
Catalog with_siblings_left_out(Catalog part, const Catalog& whole) {
  if (part.grids.empty() || whole.grids.empty() || part.grids.back().text != whole.grids.back().text ||
      part.grids.back().id != whole.grids.back().id)
    return part;
  for (const LeftOut& entry : whole.left_out) {
    if (std::ranges::find(part.left_out, entry) == part.left_out.end()) part.left_out.push_back(entry);
  }
  return part;
}

}  // namespace

void merge_store(Store& whole, const Store& part, const Catalog& catalog) {
  const std::vector<GridRecord> grids_before = whole.catalog().grids;
  const RowIndex rows_before = whole.rows().size();
  const Column& ids = part.rows()["point_id"];
  for (RowIndex row = 0; row < part.rows().size(); ++row) {
    if (const auto kept = whole.find_result(ids.text(row), 0); kept && part.ok(row))
      check_agreement(whole, *kept, part, row);
    whole.put(part.rows().fields(row), part.timeline(row));
  }
  whole.adopt(with_siblings_left_out(catalog, whole.catalog()));
  // The two counts of a grid's stored points add up, but for the rows that both stores have.
  const std::uint64_t in_both = part.rows().size() - (whole.rows().size() - rows_before);
  for (const GridRecord& grid : catalog.grids) {
    const auto before = std::ranges::find(grids_before, grid.id, &GridRecord::id);
    if (before != grids_before.end())
      whole.raise_done(grid.id, before->done + grid.done - std::min(in_both, grid.done));
  }
}

}  // namespace arcsweep
