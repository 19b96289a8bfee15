#include "core/error.hpp"
#include "core/text.hpp"
#include "io/store/columns.hpp"
#include "io/store/load.hpp"
#include "sweep/commands/filter.hpp"
#include "sweep/options.hpp"
#include "sweep/run/messages.hpp"
#include "sweep/view/best.hpp"
#include "sweep/view/json.hpp"
#include "sweep/view/overview.hpp"
#include "sweep/view/rows.hpp"
#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

constexpr std::string_view show_usage =
    R"(Usage: sweep show results.h5 [--where CONDITION]... [--best] [--csv | --json]

Prints the rows of a store, also while a run is adding to it. The table has the
main columns; CSV and JSON have them all.

Examples:
  sweep show results.h5 --best
  sweep show results.h5 --where policy=arc,lru --where size=5%
  sweep show results.h5 --where 'hit_ratio>0.5' --columns trace,policy,bypasses
  sweep show results.h5 --where superseded=0 --csv > results.csv)";

po::options_description show_options() {
  po::options_description options;
  options.add_options()("where",
                        po::value<std::vector<std::string>>()->value_name("CONDITION")->default_value({}, ""),
                        "keep rows whose column is =, !=, <, <=, > or >= a value; = and != take a list");
  options.add_options()("best", "keep the best hit ratio for each trace and size");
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

}  // namespace

int show_command(const Arguments& arguments) {
  const auto parsed = parse_options(arguments, show_usage, show_options());
  if (!parsed) return 0;
  const po::variables_map& given = *parsed;
  const auto has = [&](const char* name) { return given.count(name) != 0; };
  if (has("csv") && has("json")) throw InputError("--csv and --json exclude each other", "Give one of them.");
  const std::string path = operands(given, 1, 1, "the store to show").front();
  const Store store = load_store(path);
  const Table& table = store.rows();

  std::vector<RowIndex> rows = ordered_rows(table);
  const auto columns = has("columns") ? chosen_columns(table, given["columns"].as<std::string>())
                                      : ordered_columns(table, rows);
  for (const std::string& condition : given["where"].as<std::vector<std::string>>())
    keep_rows_where(table, condition, rows);
  std::vector<Contest> contests;
  if (has("best")) {
    contests = find_contests(store, rows);
    rows.clear();
    for (const Contest& contest : contests) rows.push_back(contest.best);
  }

  if (has("csv")) {
    print_csv(columns, rows);
  } else if (has("json")) {
    print_json(columns, rows);
  } else if (rows.empty()) {
    tell(table.size() == 0 ? "The store has no rows yet." : "No row matches.");
  } else if (has("columns")) {
    print_columns(columns, rows);
  } else if (has("best")) {
    print_contests(store, contests);
  } else {
    print_overview(store, rows);
  }
  finish_output();
  if (const StoreOverview overview = survey_store(store, path); !overview.complete())
    tell("Latest grid: " + overview.progress() + ".");
  return 0;
}

}  // namespace arcsweep
