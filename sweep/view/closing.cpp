#include "sweep/view/closing.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "io/store/columns.hpp"
#include "sweep/view/json.hpp"
#include "sweep/view/rows.hpp"
#include "sweep/view/standings.hpp"
#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

constexpr std::size_t most_closing_lines = 40;
// Who names the policies on the command line wants to see each of them.
constexpr std::size_t most_answer_lines = 120;
// On fewer, an interval over traces decides nothing.
constexpr std::size_t least_traces_summed_up = 5;

std::set<std::string_view> distinct_texts(const Column& column, std::span<const RowIndex> rows) {
  std::set<std::string_view> texts;
  for (const RowIndex row : rows) texts.insert(column.text(row));
  return texts;
}

void print_some_contests(const Store& store, const std::vector<Contest>& all, Measure measure,
                         const std::string& show) {
  const std::size_t count = std::min(all.size(), most_closing_lines);
  std::vector<Contest> shown{all.front()};
  for (std::size_t i = 1; i < count; ++i) shown.push_back(all[i * (all.size() - 1) / (count - 1)]);
  print_contests(store, shown, measure);
  if (count < all.size())
    fmt::print("({} of {} lines; for all: {} --best)\n", count, grouped(all.size()), show);
}

// The rows are all exact, or all estimates.
void print_closing_part(const Store& store, std::span<const RowIndex> rows, const Closing& closing) {
  const std::vector<Contest> contests = find_contests(store, rows, closing.rank_by);
  if (contests.empty()) return;
  const bool every_policy = closing.style == ClosingStyle::every_policy;
  const std::string show = fmt::format("sweep show {}{}", shell_word(closing.output.string()),
                                       store.estimated(rows.front()) ? " --estimates" : "");
  const std::size_t traces = distinct_texts(store.rows()["trace"], rows).size();
  std::size_t outcomes = 0;
  for (const Contest& contest : contests) outcomes += contest.outcomes.size();
  fmt::print("\n");
  if (every_policy && outcomes <= most_answer_lines) {
    print_overview(store, rows, closing.rank_by, contests);
  } else if (traces >= least_traces_summed_up && (every_policy || contests.size() > most_closing_lines)) {
    const std::size_t left_out = print_standings(store, contests, closing.rank_by,
                                                 every_policy ? most_answer_lines : most_closing_lines);
    if (left_out != 0) fmt::print("(and {}; for all: {} --summary)\n", counted(left_out, "more line"), show);
    fmt::print("(for each trace: {} --best)\n", show);
  } else {
    print_some_contests(store, contests, closing.rank_by, show);
  }
  fmt::print("\n");
}

// Estimates only screened for a policy that has exact rows on the same trace.
std::pair<std::vector<RowIndex>, std::vector<RowIndex>> exact_and_estimated(const Store& store,
                                                                            std::span<const RowIndex> rows) {
  const auto pairing = [&, &trace = store.rows()["trace"], &policy = store.rows()["policy"]](RowIndex row) {
    return std::pair(trace.text_number(row), policy.text_number(row));
  };
  std::vector<RowIndex> exact;
  std::vector<RowIndex> estimated;
  std::set<std::pair<std::uint32_t, std::uint32_t>> known;
  for (const RowIndex row : rows) {
    (store.estimated(row) ? estimated : exact).push_back(row);
    if (!store.estimated(row)) known.insert(pairing(row));
  }
  std::erase_if(estimated, [&](RowIndex row) { return known.contains(pairing(row)); });
  return {exact, estimated};
}

}  // namespace

void print_closing(const Store& store, std::span<const RowIndex> rows, const Closing& closing) {
  if (closing.style == ClosingStyle::none) return;
  if (closing.style == ClosingStyle::json) {
    print_json(ordered_columns(store.rows(), rows), rows);
    finish_output();
    return;
  }
  const auto [exact, estimated] = exact_and_estimated(store, rows);
  print_closing_part(store, exact, closing);
  print_closing_part(store, estimated, closing);
  finish_output();
  const std::set<std::string_view> units = distinct_texts(store.rows()["size_unit"], rows);
  if (units.contains("bytes") && units.contains("objects")) fmt::print(stderr, "{}\n", mixed_units_note);
  if (const std::string note = unranked_note(store, rows, closing.rank_by); !note.empty())
    fmt::print(stderr, "{}\n", note);
}

}  // namespace arcsweep
