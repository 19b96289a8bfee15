#include "sweep/view/standings.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "core/base/quantity.hpp"
#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

// The contests at one size, one from each trace.
using League = std::vector<const Contest*>;

// A setting's losses, trace by trace.
struct Entrant {
  RowIndex row = 0;
  std::vector<double> losses;
  double mean = 0;
};

struct StandingsLine {
  const League* league;
  RowIndex row;
  std::string mean;
  std::string behind;
  std::string note;
};

std::vector<League> find_leagues(const Table& table, std::span<const Contest> contests) {
  using Size = std::tuple<Cell, std::string_view, std::string_view>;
  // A warm-up such as "10%" is another number on each trace, so a trace's contests at one size pair up in
  // order.
  std::map<std::pair<std::string_view, Size>, std::size_t> seen;
  std::map<std::pair<Size, std::size_t>, std::size_t> places;
  std::vector<League> leagues;
  for (const Contest& contest : contests) {
    const RowIndex row = contest.winner().row;
    const Size size{table["sampling"].at(row), table["size_unit"].text(row), table["size_spec"].text(row)};
    const std::size_t earlier = seen[{table["trace"].text(row), size}]++;
    const auto [place, is_new] = places.try_emplace({size, earlier}, leagues.size());
    if (is_new) leagues.emplace_back();
    leagues[place->second].push_back(&contest);
  }
  return leagues;
}

// Each policy's best setting and its defaults, the leader first and the bounds last.
std::vector<Entrant> find_entrants(const Table& table, const League& league, Measure measure) {
  const RowNumber loss = Losses(table, measure);
  const Column& policy = table["policy"];
  const Column& settings = table["settings"];
  const Column& rate = table["rate"];
  std::map<std::tuple<std::string_view, std::string_view, Cell>, Entrant> by_setting;
  for (std::size_t trace = 0; trace < league.size(); ++trace) {
    for (const Outcome& outcome : league[trace]->outcomes) {
      const RowIndex row = outcome.row;
      Entrant& entrant = by_setting[{policy.text(row), settings.text(row), rate.at(row)}];
      if (entrant.losses.size() != trace) continue;
      entrant.row = row;
      entrant.losses.push_back(outcome.of(loss).mean);
      entrant.mean += entrant.losses.back() / static_cast<double>(league.size());
    }
  }
  std::vector<Entrant> entrants;
  for (auto& [setting, entrant] : by_setting) {
    if (entrant.losses.size() != league.size()) continue;
    if (!is_bound(policy.text(entrant.row)) || bounds(table, entrant.row, measure))
      entrants.push_back(std::move(entrant));
  }
  std::ranges::stable_sort(entrants, {}, [&](const Entrant& entrant) {
    return std::tuple(is_bound(policy.text(entrant.row)), entrant.mean,
                      std::ranges::count(settings.text(entrant.row), '='));
  });
  std::set<std::string_view> listed;
  std::vector<Entrant> kept;
  for (Entrant& entrant : entrants) {
    if (listed.insert(policy.text(entrant.row)).second || settings.text(entrant.row).empty())
      kept.push_back(std::move(entrant));
  }
  return kept;
}

// Trace by trace, so that what the traces differ in cancels out.
MeanInterval lag_behind(const Entrant& leader, const Entrant& entrant) {
  std::vector<double> lags(leader.losses.size());
  std::ranges::transform(entrant.losses, leader.losses, lags.begin(), std::minus{});
  return mean_interval(lags);
}

std::vector<StandingsLine> league_lines(const Store& store, const League& league, Measure measure) {
  const Form form = measure_form(measure);
  const std::vector<Entrant> entrants = find_entrants(store.rows(), league, measure);
  std::vector<StandingsLine> lines;
  if (entrants.empty())
    lines.push_back({&league, league.front()->winner().row, "", "", "no setting ran on all these traces"});
  for (const Entrant& entrant : entrants) {
    const std::string about = store.estimated(entrant.row) ? "~" : "";
    StandingsLine line{&league, entrant.row, about + number_text(entrant.mean, form)};
    if (is_bound(store.rows()["policy"].text(entrant.row))) {
      line.note = "a bound";
    } else if (!lines.empty()) {
      const auto [lag, margin] = lag_behind(entrants.front(), entrant);
      line.behind = about + difference_text(std::max(0.0, lag), form);
      if (!std::isnan(margin)) line.behind += " ± " + difference_text(margin, form);
      line.note = std::isnan(margin) ? "one trace only" : lag <= margin ? "undecided" : "";
    }
    lines.push_back(std::move(line));
  }
  return lines;
}

// The number of accesses if it is the same on all traces, else the share that it is of the first.
std::string league_warmup(const Table& table, const League& league) {
  const auto warmup = [&](const Contest* contest) { return table["warmup"].integer(contest->winner().row); };
  const std::int64_t first = warmup(league.front());
  if (std::ranges::all_of(league, [&](const Contest* contest) { return warmup(contest) == first; }))
    return first == 0 ? "" : grouped(first);
  const auto accesses = static_cast<double>(first + table["accesses"].integer(league.front()->winner().row));
  return fmt::format("{:.2g}%", 100 * static_cast<double>(first) / accesses);
}

std::string league_size(const Table& table, RowIndex row) {
  const std::string_view spelling = table["size_spec"].text(row);
  if (table["size_unit"].text(row) != "bytes") return std::string(spelling);
  return parse_percent(spelling) ? std::string(spelling) + " of bytes"
                                 : size_text(table["size"].integer(row), "bytes", spelling);
}

}  // namespace

std::size_t print_standings(const Store& store, std::span<const Contest> contests, Measure measure,
                            std::size_t most_lines) {
  const Table& table = store.rows();
  const std::vector<League> leagues = find_leagues(table, contests);
  std::vector<StandingsLine> lines;
  std::size_t left_out = 0;
  for (const League& league : leagues) {
    const std::vector<StandingsLine> all = league_lines(store, league, measure);
    const std::size_t room =
        lines.size() >= most_lines ? 0 : std::max<std::size_t>(2, most_lines / leagues.size());
    const std::size_t shown = std::min(all.size(), room);
    lines.insert(lines.end(), all.begin(), all.begin() + static_cast<std::ptrdiff_t>(shown));
    left_out += all.size() - shown;
  }
  // What all lines of a league share is said in its first.
  const auto once = [&](auto text) {
    return [&, text](std::size_t i) {
      return i > 0 && lines[i - 1].league == lines[i].league ? "" : text(lines[i]);
    };
  };
  const auto text = [&](const char* name) {
    return [&, name](std::size_t i) {
      return lines[i].mean.empty() ? "" : std::string(table[name].text(lines[i].row));
    };
  };
  const bool in_points = measure_form(measure) == Form::percent;
  print_table(
      {{"size", Align::right, once([&](const StandingsLine& line) { return league_size(table, line.row); })},
       {"warm-up", Align::right,
        once([&](const StandingsLine& line) { return league_warmup(table, *line.league); })},
       {"traces", Align::right, once([](const StandingsLine& line) { return grouped(line.league->size()); })},
       {"estimated from", Align::left,
        once([&](const StandingsLine& line) { return sample_text(store, line.league->front()->winner()); })},
       {"policy", Align::left, text("policy")},
       {"mean " + std::string(measure_title(measure)), Align::right,
        [&](std::size_t i) { return lines[i].mean; }},
       {in_points ? "points behind (95%)" : "behind (95%)", Align::right,
        [&](std::size_t i) { return lines[i].behind; }},
       {"note", Align::left, [&](std::size_t i) { return lines[i].note; }},
       {"settings", Align::left, text("settings")}},
      lines.size());
  return left_out;
}

}  // namespace arcsweep
