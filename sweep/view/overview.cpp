#include "sweep/view/overview.hpp"

#include <fmt/format.h>

#include "io/store/load.hpp"
#include "io/store/lock.hpp"
#include "sweep/view/json.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

std::string names_with_rows(const std::map<std::string, std::size_t>& rows_by_name) {
  std::vector<std::string> texts;
  texts.reserve(rows_by_name.size());
  for (const auto& [name, rows] : rows_by_name) texts.push_back(fmt::format("{} ({})", name, grouped(rows)));
  return fmt::format("{}", fmt::join(texts, ", "));
}

}  // namespace

std::string StoreOverview::progress() const {
  if (latest_grid.points == 0) return writer ? *writer + " is preparing a run" : "no grid has run";
  const std::string all = counted(latest_grid.points, "point");
  if (complete()) return "complete, with " + all;
  return fmt::format(
      "{} of {} ({}%); {}", grouped(latest_grid.done), all, 100 * latest_grid.done / latest_grid.points,
      writer ? *writer + " is running" : "run it again, or merge its other shards, for the rest");
}

StoreOverview survey_store(const Store& store, const std::filesystem::path& path) {
  const Table& table = store.rows();
  StoreOverview overview{.rows = table.size(),
                         .grids = store.catalog().grids.size(),
                         .writer = active_writer(real_store_path(path))};
  if (overview.grids != 0) overview.latest_grid = store.catalog().grids.back();
  const Column& superseded = table["superseded"];
  const Column& trace = table["trace"];
  const Column& policy = table["policy"];
  for (RowIndex row = 0; row < table.size(); ++row) {
    if (superseded.integer(row) != 0) {
      ++overview.superseded;
    } else if (!store.ok(row)) {
      ++overview.failed;
    }
    ++overview.rows_by_trace[std::string(trace.text(row))];
    ++overview.rows_by_policy[std::string(policy.text(row))];
  }
  return overview;
}

int store_info(const std::filesystem::path& path, bool json) {
  const StoreOverview overview = survey_store(load_store(path), path);
  if (json) {
    print_json(overview);
    return 0;
  }
  print_facts({{"results store", path.string()},
               {"rows", grouped(overview.rows)},
               {"failed", grouped(overview.failed)},
               {"superseded", grouped(overview.superseded)},
               {"traces", names_with_rows(overview.rows_by_trace)},
               {"policies", names_with_rows(overview.rows_by_policy)},
               {"grids", grouped(overview.grids)},
               {"latest grid", overview.progress()}});
  return 0;
}

}  // namespace arcsweep
