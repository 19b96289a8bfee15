#include "sweep/view/rows.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sweep/view/text_table.hpp"

namespace arcsweep {
namespace {

std::string row_note(const Store& store, RowIndex row, bool best) {
  const Table& table = store.rows();
  std::vector<std::string> notes;
  if (table["superseded"].integer(row) != 0) notes.emplace_back("superseded");
  if (!store.ok(row)) notes.push_back(fmt::format("failed: {}", table["error"].text(row)));
  const std::string_view policy = table["policy"].text(row);
  if (policy == "pfoo-l") notes.emplace_back("a bound");
  if (policy == "min")
    notes.emplace_back(bounds(table, row, Measure::misses) ? "a bound" : "no bound in bytes");
  if (best && !is_bound(policy)) notes.emplace_back("best");
  return fmt::format("{}", fmt::join(notes, ", "));
}

// The winners of the contests that had rivals, and their equals.
std::set<RowIndex> winning_rows(const Table& table, std::span<const Contest> contests, Measure measure) {
  const RowNumber loss = Losses(table, measure);
  const auto competes = [&](const Outcome& outcome) { return !is_bound(table["policy"].text(outcome.row)); };
  std::set<RowIndex> rows;
  for (const Contest& contest : contests) {
    if (std::ranges::count_if(contest.outcomes, competes) < 2) continue;
    for (const Outcome& outcome : contest.outcomes) {
      if (outcome.of(loss).mean == contest.winner().of(loss).mean) rows.insert(outcome.row);
    }
  }
  return rows;
}

}  // namespace

void print_overview(const Store& store, std::span<const RowIndex> rows, Measure measure,
                    std::span<const Contest> contests) {
  const Table& table = store.rows();
  const std::vector<Outcome> lines = join_seeds(store, rows);
  const std::set<RowIndex> winners = winning_rows(table, contests, measure);
  const auto text = [&](const char* name) {
    return [&lines, &column = table[name]](std::size_t i) { return cell_text(column.at(lines[i].row)); };
  };
  // Of PFOO-L's figures, only those of its goal mean anything.
  const auto figure = [&](const RowNumber& number, Form form, Measure kind) {
    return [&, number, form, kind, &policy = table["policy"]](std::size_t i) {
      const bool empty = policy.text(lines[i].row) == "pfoo-l" && !bounds(table, lines[i].row, kind);
      return empty ? "" : figure_text(store, lines[i], number, form);
    };
  };
  const auto ratio = [&](const char* name, Measure kind) {
    return figure(column_number(table, name), Form::percent, kind);
  };
  const auto count = [&](const char* name, Measure kind) {
    return figure(column_number(table, name), Form::count, kind);
  };
  const auto warmup = [&, &column = table["warmup"]](std::size_t i) {
    return column.integer(lines[i].row) < 1 ? "" : grouped(column.integer(lines[i].row));
  };
  const RowNumber with_l2 = [&served = table["served_ratio"], &hit = table["hit_ratio"]](RowIndex row) {
    return served.real(row) > hit.real(row) ? served.real(row) : std::nan("");
  };
  const bool shown_anyway = measure != Measure::bytes_written && measure != Measure::penalty;
  const RowNumber ranked =
      shown_anyway ? RowNumber([](RowIndex) { return std::nan(""); }) : Losses(table, measure);
  print_table(
      {{"trace", Align::left, text("trace")},
       {"estimated from", Align::left, [&](std::size_t i) { return sample_text(store, lines[i]); }},
       {"size", Align::right, [&](std::size_t i) { return size_text(store, lines[i].row); }},
       {"warm-up", Align::right, warmup},
       {"rate", Align::right, text("rate")},
       {"policy", Align::left, text("policy")},
       {"hit ratio", Align::right, ratio("hit_ratio", Measure::misses)},
       {"with L2ARC", Align::right, figure(with_l2, Form::percent, Measure::misses)},
       {"miss ratio", Align::right, ratio("miss_ratio", Measure::misses)},
       {"byte miss ratio", Align::right, ratio("byte_miss_ratio", Measure::byte_misses)},
       {"hits", Align::right, count("hits", Measure::misses)},
       {"cache writes", Align::right, count("cache_writes", Measure::cache_writes)},
       {std::string(measure_title(measure)), Align::right, figure(ranked, Form::decimal, measure)},
       {"settings", Align::left, text("settings")},
       {"note", Align::left,
        [&](std::size_t i) { return row_note(store, lines[i].row, winners.contains(lines[i].row)); }}},
      lines.size());
}

void print_columns(std::span<const Column* const> columns, std::span<const RowIndex> rows) {
  std::vector<TextColumn> shown;
  for (const Column* column : columns) {
    shown.push_back({column->name(), column->type() == Column::Type::text ? Align::left : Align::right,
                     [=](std::size_t i) { return cell_text(column->at(rows[i])); }});
  }
  print_table(shown, rows.size());
}

std::string csv_text(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  const bool formula = first != std::string_view::npos &&
                       std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
  std::string cell = formula ? "'" : "";
  // Spreadsheets in some languages split at semicolons and tabs.
  if (text.find_first_of("\",;\t\r\n") == std::string_view::npos) return cell.append(text);
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return '"' + cell + '"';
}

void print_csv(std::span<const Column* const> columns, std::span<const RowIndex> rows) {
  std::vector<std::string> cells;
  for (const Column* column : columns) cells.push_back(csv_text(column->name()));
  fmt::print("{}\n", fmt::join(cells, ","));
  for (const RowIndex row : rows) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Column& column = *columns[i];
      cells[i] = column.type() == Column::Type::text ? csv_text(column.text(row)) : cell_text(column.at(row));
    }
    fmt::print("{}\n", fmt::join(cells, ","));
  }
}

}  // namespace arcsweep
