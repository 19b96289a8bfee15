#include "io/store/store.hpp"

#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>

#include "io/store/columns.hpp"
#include "io/store/record.hpp"
#include "io/store/row.hpp"

namespace arcsweep {
namespace {

TraceSummary stored_trace() {
  return {
      .hash = "0123",
      .shape =
          {.accesses = 900, .writes = 7, .runs = 800, .footprint = 500, .page_bytes = 512, .has_times = true},
      .requests = 850,
      .skipped = {{"blank", 2}},
      .sources = {"a.csv", "b.csv"},
      .settings = {{"format", "msr"}},
      .active_pages = {{1, 2}, {3, 4}, {5, 6}}};
}

RowIndex put_spelled(Store& store, const PointSpec& spec, const Result& result) {
  const TraceSummary trace = stored_trace();
  const Point point = resolve_point(spec, trace.shape);
  return put_result(store, {"trace", trace, spec, point, point_id(trace, spec, point)}, result);
}

// Every policy, priced, with every counter; throws if two declare one column differently.
Store store_of_every_policy() {
  Store store;
  store.adopt({.traces = {{"0123", stored_trace()}},
               .current_hashes = {{"trace", "0123"}},
               .grids = {{"id", "text", 99, 3}}});
  std::uint64_t hits = 0;
  for (const Policy& policy : policies()) {
    Result result{.counters = {.accesses = 900, .hits = ++hits}, .extras = {{"penalty", 0.25}}};
    for (const CounterInfo& counter : policy.counters)
      result.extras.push_back({std::string(counter.name), std::int64_t{4}});
    if (hits % 2 == 0) result.timeline = {{900, 900, hits, 1.5, 2}};
    put_spelled(store, {.policy = &policy, .size = "120", .cost = Spellings{}}, result);
  }
  return store;
}

std::map<std::string_view, Cell> cells_by_name(const Store& store, RowIndex row) {
  std::map<std::string_view, Cell> cells;
  for (const Field& field : store.rows().fields(row)) cells[field.name] = field.cell;
  return cells;
}

TEST(Store, RecordsRebuildItEvenIfAppliedTwice) {
  const Store store = store_of_every_policy();
  const std::vector<RowIndex> rows = ordered_rows(store.rows());
  Store rebuilt;
  for (int pass = 0; pass < 2; ++pass) {
    apply_record(catalog_record(store.catalog()), rebuilt);
    apply_record(rows_record(store, rows), rebuilt);
  }
  ASSERT_EQ(rebuilt.rows().size(), policies().size());
  for (RowIndex place = 0; place < rows.size(); ++place) {
    EXPECT_TRUE(cells_by_name(rebuilt, place) == cells_by_name(store, rows[place]));
    ASSERT_EQ(rebuilt.timeline(place).size(), store.timeline(rows[place]).size());
    for (const Sample& sample : rebuilt.timeline(place))
      EXPECT_EQ(sample.hits, rebuilt.rows()["hits"].integer(place));
  }
  EXPECT_EQ(rebuilt.catalog().grids, store.catalog().grids);
  const TraceSummary& trace = rebuilt.catalog().traces.at("0123");
  EXPECT_EQ(trace.shape, stored_trace().shape);
  EXPECT_EQ(trace.skipped, stored_trace().skipped);
  EXPECT_EQ(trace.active_pages.active, stored_trace().active_pages.active);
}

TEST(Store, RefusesRecordsThatItCannotReadWhole) {
  const Store store = store_of_every_policy();
  const std::string record = rows_record(store, std::vector<RowIndex>{1});
  Store rebuilt;
  for (std::size_t length = 0; length < record.size(); ++length)
    EXPECT_THROW(apply_record(record.substr(0, length), rebuilt), InputError);
  EXPECT_THROW(apply_record("\x7f" + record.substr(1), rebuilt), InputError);
  EXPECT_EQ(rebuilt.rows().size(), 0);
}

TEST(Store, AResultReplacesAFailureButNotTheReverse) {
  Store store;
  const PointSpec spec{.policy = &find_policy("lru"), .size = "5"};
  put_spelled(store, spec, {.error = "no memory"});
  put_spelled(store, spec, {.counters = {.accesses = 900, .hits = 9}});
  put_spelled(store, spec, {.error = "no memory"});
  ASSERT_EQ(store.rows().size(), 1);
  EXPECT_TRUE(store.ok(0));
  EXPECT_EQ(store.rows()["error"].text(0), "");
  EXPECT_EQ(stored_result(store, 0).counters.hits, 9);
}

TEST(Store, SettingsNameTheSameSeriesAtEverySize) {
  const auto settings = [](const char* policy, const Spellings& given) {
    Store store;
    put_spelled(store, {.policy = &find_policy(policy), .size = "100", .parameters = given},
                {.error = "none"});
    return std::string(store.rows()["settings"].text(0));
  };
  EXPECT_EQ(settings("arc", {{"delta", "log"}, {"p_max", "c/3"}, {"p_init", "0c"}}), "p_max=c/3 delta=log");
  EXPECT_EQ(settings("arc", {{"delta", "Origin"}, {"p_max", "100%"}, {"l1_max", "c"}}), "");
  EXPECT_EQ(settings("arc", {{"p_max", "c/2"}, {"l1_max", "c"}}), "p_max=c/2 l1_max=c");
  EXPECT_EQ(settings("frc", {{"p", "50"}}), "p=50");
}

TEST(TextPool, NumbersEachTextOnceAsItGrows) {
  TextPool pool;
  for (std::uint32_t number = 1; number <= 1000; ++number)
    ASSERT_EQ(pool.intern(std::to_string(number)), number);
  for (std::uint32_t number = 1; number <= 1000; ++number) {
    ASSERT_EQ(pool.intern(std::to_string(number)), number);
    ASSERT_EQ(pool[number], std::to_string(number));
  }
  EXPECT_EQ(pool.find("1001"), 0);
}

}  // namespace
}  // namespace arcsweep
