#include <algorithm>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/store/columns.hpp"
#include "io/store/load.hpp"
#include "sweep/commands/filter.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/view/best.hpp"
#include "sweep/view/json.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/rows.hpp"
#include "sweep/view/standings.hpp"
#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view show_usage =
    R"(Usage: sweep show results.h5 [--where CONDITION]... [--best | --summary] [--csv | --json]

Prints the rows of a store, also while a run is adding to it. The table has the
main columns; CSV and JSON have them all.

Examples:
  sweep show results.h5 --best
  sweep show results.h5 --summary --by byte_misses
  sweep show results.h5 --where policy=arc,lru --where size=5%
  sweep show results.h5 --where 'hit_ratio>0.5' --columns trace,policy,bypasses
  sweep show results.h5 --where superseded=0 --csv > results.csv)";

po::options_description show_options() {
  po::options_description options;
  options.add_options()("where",
                        po::value<std::vector<std::string>>()->value_name("CONDITION")->default_value({}, ""),
                        "keep rows whose column is =, !=, <, <=, > or >= a value; = and != take a list");
  options.add_options()("best", "keep the best row of each trace and size");
  options.add_options()("summary", "compare the policies over all traces, with 95% intervals");
  options.add_options()(
      "by", po::value<std::string>()->value_name("MEASURE"),
      "rank by misses, byte_misses, cache_writes, bytes_written or penalty (default: the grid's rank_by)");
  options.add_options()("estimates", "print the estimates from sampled traces, in place of the exact rows");
  options.add_options()("columns", po::value<std::string>()->value_name("A,B,..."), "print these columns");
  options.add_options()("csv", "print CSV");
  options.add_options()("json", "print JSON: an array with an object a row");
  return options;
}

std::vector<const Column*> chosen_columns(const Table& table, const std::string& names) {
  std::vector<const Column*> columns;
  for (const std::string_view name : split(names, ',')) columns.push_back(&named_column(table, name));
  return columns;
}

void refuse_clashing_flags(const po::variables_map& given) {
  for (const auto& [one, other] :
       {std::pair("csv", "json"), std::pair("summary", "best"), std::pair("summary", "csv"),
        std::pair("summary", "json"), std::pair("summary", "columns")}) {
    if (given.count(one) != 0 && given.count(other) != 0)
      throw InputError(fmt::format("--{} and --{} exclude each other", one, other), "Give one of them.");
  }
  if (given.count("by") != 0 && given.count("best") == 0 && given.count("summary") == 0)
    throw InputError("--by says what to rank by, and nothing is ranked", "Add --best or --summary.");
}

std::vector<RowIndex> winning_rows_of(const std::vector<Contest>& contests) {
  std::vector<RowIndex> rows;
  for (const Contest& contest : contests) {
    rows.push_back(contest.winner().row);
    rows.insert(rows.end(), contest.winner().other_seeds.begin(), contest.winner().other_seeds.end());
  }
  return rows;
}

void tell_what_is_not_shown(const StoreOverview& overview, bool estimates) {
  if (!estimates && overview.estimates != 0)
    tell(fmt::format("Not shown: {} from samples. Add --estimates for those.",
                     counted(overview.estimates, "estimate")));
  if (!overview.left_out.empty()) tell("The latest grid left traces out; `sweep info` lists them.");
  if (!overview.complete()) tell("Latest grid: " + overview.progress() + ".");
}

}  // namespace

int show_command(const Arguments& arguments) {
  const auto parsed = parse_options(arguments, show_usage, show_options());
  if (!parsed) return 0;
  const po::variables_map& given = *parsed;
  const auto has = [&](const char* name) { return given.count(name) != 0; };
  refuse_clashing_flags(given);
  const std::string path = operands(given, 1, 1, "the store to show").front();
  const Store store = load_store(path);
  const Table& table = store.rows();

  const Measure measure = has("by") ? parse_measure(given["by"].as<std::string>()) : store.catalog().rank_by;

  std::vector<RowIndex> rows = ordered_rows(table);
  std::erase_if(rows, [&](RowIndex row) { return store.estimated(row) != has("estimates"); });
  const bool none_stored = rows.empty();
  auto columns = has("columns") ? chosen_columns(table, given["columns"].as<std::string>())
                                : ordered_columns(table, rows);
  // No choice of columns lets an estimate pass for a count.
  if (has("estimates") && std::ranges::count(columns, &table["sampling"]) == 0)
    columns.push_back(&table["sampling"]);
  for (const std::string& condition : given["where"].as<std::vector<std::string>>())
    keep_rows_where(table, condition, rows);
  std::vector<Contest> contests;
  if (has("best") || has("summary")) {
    contests = find_contests(store, rows, measure);
    const std::string unranked = unranked_note(store, rows, measure);
    if (!unranked.empty() && contests.empty())
      throw InputError({path}, fmt::format("no row can be ranked by {}", measure_name(measure)), unranked);
    if (!unranked.empty()) tell(unranked);
    rows = winning_rows_of(contests);
  }

  if (has("csv")) {
    print_csv(columns, rows);
  } else if (has("json")) {
    print_json(columns, rows);
  } else if (rows.empty()) {
    tell(table.size() == 0  ? "The store has no rows yet."
         : !none_stored     ? "No row matches."
         : has("estimates") ? "The store has no estimates."
                            : "The store has no exact rows.");
  } else if (has("columns")) {
    print_columns(columns, rows);
  } else if (has("best")) {
    print_contests(store, contests, measure);
  } else if (has("summary")) {
    print_standings(store, contests, measure, SIZE_MAX);
  } else {
    print_overview(store, rows, measure);
  }
  finish_output();
  tell_what_is_not_shown(survey_store(store, path), has("estimates"));
  return 0;
}

}  // namespace arcsweep
