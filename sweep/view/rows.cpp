#include "sweep/view/rows.hpp"

#include <fmt/format.h>

#include "sweep/view/best.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {
namespace {

std::string row_note(const Store& store, RowIndex row) {
  std::string age = store.rows()["superseded"].integer(row) != 0 ? "superseded" : "";
  if (store.ok(row)) return age;
  return fmt::format("{}{}failed: {}", age, age.empty() ? "" : ", ", store.rows()["error"].text(row));
}

}  // namespace

void print_overview(const Store& store, std::span<const RowIndex> rows) {
  const Table& table = store.rows();
  const auto text = [&](const char* name) {
    return [&rows, &column = table[name]](std::size_t i) { return cell_text(column.at(rows[i])); };
  };
  const auto count = [&](const char* name, std::int64_t least) {
    return [&rows, &column = table[name], least](std::size_t i) {
      return column.integer(rows[i]) < least ? "" : grouped(column.integer(rows[i]));
    };
  };
  const auto ratio = [&](const char* name) {
    return [&rows, column = table.find(name)](std::size_t i) {
      return column == nullptr || is_missing(column->at(rows[i])) ? "" : percent_text(column->real(rows[i]));
    };
  };
  print_table({{"trace", Align::left, text("trace")},
               {"size", Align::right, [&](std::size_t i) { return size_text(table, rows[i]); }},
               {"warm-up", Align::right, count("warmup", 1)},
               {"rate", Align::right, text("rate")},
               {"policy", Align::left, text("policy")},
               {"hit ratio", Align::right, ratio("hit_ratio")},
               {"of bytes", Align::right, ratio("byte_hit_ratio")},
               {"hits", Align::right, count("hits", 0)},
               {"cache writes", Align::right, count("cache_writes", 0)},
               {"settings", Align::left, text("settings")},
               {"note", Align::left, [&](std::size_t i) { return row_note(store, rows[i]); }}},
              rows.size());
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
