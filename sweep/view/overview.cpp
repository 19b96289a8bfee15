#include "sweep/view/overview.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/import/natural_order.hpp"
#include "io/store/load.hpp"
#include "io/store/lock.hpp"
#include "sweep/view/json.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_names_listed = 20;

std::string names_with_rows(const std::map<std::string, std::size_t>& rows_by_name) {
  std::vector<std::string> texts;
  texts.reserve(rows_by_name.size());
  for (const auto& [name, rows] : rows_by_name) texts.push_back(fmt::format("{} ({})", name, grouped(rows)));
  std::ranges::sort(texts, naturally_before);
  if (texts.size() > most_names_listed) {
    texts[most_names_listed] = fmt::format("and {} more", grouped(texts.size() - most_names_listed));
    texts.resize(most_names_listed + 1);
  }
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
  StoreOverview overview{.grids = store.catalog().grids.size(),
                         .left_out = store.catalog().left_out,
                         .writer = active_writer(real_store_path(path))};
  if (overview.grids != 0) overview.latest_grid = store.catalog().grids.back();
  const Column& superseded = table["superseded"];
  const Column& trace = table["trace"];
  const Column& policy = table["policy"];
  for (RowIndex row = 0; row < table.size(); ++row) {
    ++(store.estimated(row) ? overview.estimates : overview.rows);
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

std::string superseded_text(const Superseded& superseded) {
  std::size_t rows = 0;
  std::string causes;
  for (const auto& [counts, cause] : {std::pair(&superseded.by_trace, "the trace has other content now"),
                                      std::pair(&superseded.by_revision, "this release revised the policy"),
                                      std::pair(&superseded.by_source, "the policy's source was edited")}) {
    for (const auto& [name, count] : *counts) rows += count;
    if (!counts->empty()) causes += fmt::format("\n  {}: {}", cause, names_with_rows(*counts));
  }
  if (rows == 0) return "";
  return fmt::format("Superseded {}, which the store keeps but no longer ranks:{}", counted(rows, "row"),
                     causes);
}

int store_info(const std::filesystem::path& path, bool json) {
  const StoreOverview overview = survey_store(load_store(path), path);
  if (json) {
    print_json(overview);
    return 0;
  }
  std::vector<std::pair<std::string, std::string>> facts{{"results store", path.string()},
                                                         {"rows", grouped(overview.rows)}};
  if (overview.estimates != 0) facts.emplace_back("estimates", grouped(overview.estimates));
  facts.insert(facts.end(), {{"failed", grouped(overview.failed)},
                             {"superseded", grouped(overview.superseded)},
                             {"traces", names_with_rows(overview.rows_by_trace)},
                             {"policies", names_with_rows(overview.rows_by_policy)},
                             {"grids", grouped(overview.grids)},
                             {"latest grid", overview.progress()}});
  for (const auto& [trace, size, reason] : overview.left_out)
    facts.emplace_back("left out",
                       fmt::format("{}{}{}: {}", trace, size.empty() ? "" : " at size ", size, reason));
  print_facts(facts);
  return 0;
}

}  // namespace arcsweep
