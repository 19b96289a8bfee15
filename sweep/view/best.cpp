#include "sweep/view/best.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include <fmt/format.h>

#include "core/quantity.hpp"
#include "sweep/view/text_table.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {

std::vector<Contest> find_contests(const Store& store, std::span<const RowIndex> rows) {
  const Table& table = store.rows();
  const std::array keys{&table["trace"], &table["size_unit"], &table["size"], &table["warmup"]};
  const Column& policy = table["policy"];
  const Column& hits = table["hits"];
  const Column& settings = table["settings"];
  const Column& superseded = table["superseded"];
  const auto plainness = [&](RowIndex row) { return -std::ranges::count(settings.text(row), '='); };
  const auto merit = [&](RowIndex row) {
    return std::tuple(policy.text(row) != "min", hits.integer(row), plainness(row));
  };
  std::vector<Contest> contests;
  for (const RowIndex row : rows) {
    if (!store.ok(row) || superseded.integer(row) != 0) continue;
    const auto differs = [&](const Column* key) {
      return std::is_neq(key->compare(row, contests.back().best));
    };
    if (contests.empty() || std::ranges::any_of(keys, differs)) contests.push_back({row});
    Contest& contest = contests.back();
    if (merit(row) > merit(contest.best)) contest.best = row;
    if (policy.text(row) == "lru" && (!contest.lru || plainness(row) > plainness(*contest.lru)))
      contest.lru = row;
    if (policy.text(row) == "min") contest.min = row;
  }
  return contests;
}

void print_contests(const Store& store, std::span<const Contest> contests) {
  const Table& table = store.rows();
  const auto text = [&](const char* name) {
    return [&, name](std::size_t i) { return std::string(table[name].text(contests[i].best)); };
  };
  const auto ratio = [&](std::optional<RowIndex> row) {
    return row ? percent_text(table["hit_ratio"].real(*row)) : "";
  };
  const auto warmup = [&](std::size_t i) {
    const std::int64_t accesses = table["warmup"].integer(contests[i].best);
    return accesses == 0 ? "" : grouped(accesses);
  };
  print_table({{"trace", Align::left, text("trace")},
               {"size", Align::right, [&](std::size_t i) { return size_text(table, contests[i].best); }},
               {"warm-up", Align::right, warmup},
               {"LRU", Align::right, [&](std::size_t i) { return ratio(contests[i].lru); }},
               {"MIN", Align::right, [&](std::size_t i) { return ratio(contests[i].min); }},
               {"best", Align::right, [&](std::size_t i) { return ratio(contests[i].best); }},
               {"policy", Align::left, text("policy")},
               {"settings", Align::left, text("settings")}},
              contests.size());
}

std::string size_text(std::uint64_t size, std::string_view unit, std::string_view spelling) {
  std::string resolved = unit == "bytes" ? bytes_text(size) : grouped(size);
  if (parse_whole(spelling) || (unit == "bytes" && !parse_percent(spelling))) return resolved;
  return fmt::format("{} = {}", spelling, resolved);
}

std::string size_text(const Table& table, RowIndex row) {
  return size_text(table["size"].integer(row), table["size_unit"].text(row), table["size_spec"].text(row));
}

}  // namespace arcsweep
