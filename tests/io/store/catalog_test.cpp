#include "io/store/catalog.hpp"

#include <gtest/gtest.h>

#include "io/store/record.hpp"
#include "io/store/row.hpp"
#include "io/store/store_file.hpp"
#include "tests/io/store/scratch_store.hpp"

namespace arcsweep {
namespace {

TraceSummary whole_trace(const std::string& hash, std::uint64_t accesses) {
  return {.hash = hash, .shape = {.accesses = accesses, .runs = accesses, .footprint = 5000}};
}

TraceSummary tenth_of(const TraceSummary& whole, std::uint64_t seed) {
  return {.hash = whole.hash + "s" + std::to_string(seed),
          .shape = {.accesses = 1000, .runs = 1000, .footprint = 500},
          .sampling = {.share = 0.1, .seed = seed, .accesses = whole.shape.accesses, .footprint = 5000}};
}

class CatalogTest : public testing::ScratchStore {
 protected:
  // Each run reads what the one before wrote. Returns the rows that it superseded.
  std::size_t run(const TraceSummary& trace) {
    Catalog catalog;
    catalog.enter("web", trace);
    kept_.adopt(catalog);
    const PointSpec spec{.policy = &find_policy("lru"), .size = "1000"};
    const Point point = resolve_point(spec, trace);
    put_result(
        kept_, {"web", trace, spec, point, point_id(trace, spec, point)},
        {.counters = {
             .accesses = trace.shape.accesses, .hits = 700, .insertions = trace.shape.accesses - 700}});
    const std::size_t superseded = kept_.mark_superseded().by_trace["web"];
    write_store(kept_, store_);
    kept_ = read_store(store_);
    return superseded;
  }

  Store kept_;
};

TEST_F(CatalogTest, ATraceAndItsSamplesStayCurrentTogether) {
  const TraceSummary whole = whole_trace("a", 9000);
  EXPECT_EQ(run(tenth_of(whole, 1)) + run(whole) + run(tenth_of(whole, 2)), 0);
  ASSERT_EQ(kept_.rows().size(), 3);
  EXPECT_FALSE(kept_.estimated(0));
  EXPECT_EQ(kept_.rows()["hits"].integer(0), 700);
  EXPECT_TRUE(kept_.estimated(2));
  EXPECT_EQ(kept_.rows()["hits"].integer(2), 6000);
  EXPECT_EQ(kept_.rows()["size"].integer(2), 1000);
}

TEST_F(CatalogTest, OtherContentSupersedesBoth) {
  run(whole_trace("a", 9000));
  run(tenth_of(whole_trace("a", 9000), 1));
  EXPECT_EQ(run(whole_trace("b", 9000)), 2);
  EXPECT_EQ(run(tenth_of(whole_trace("c", 9500), 2)), 1);
}

TEST_F(CatalogTest, ACopiedEstimateIsNotScaledAgain) {
  const TraceSummary sample = tenth_of(whole_trace("a", 9000), 1);
  run(sample);
  const PointSpec spec{.policy = &find_policy("lru"), .size = "1000"};
  const Point point = resolve_point(spec, sample);
  const RowIndex copy = put_result(kept_, {"twin", sample, spec, point, point_id(sample, spec, point)},
                                   stored_result(kept_, 0));
  EXPECT_EQ(kept_.rows()["hits"].integer(copy), 6000);
}

TEST_F(CatalogTest, SurvivesTheJournalAndTheFile) {
  Catalog catalog{.grids = {{"id", "text", 1, 0}},
                  .sources = {{"77", "// code\n"}},
                  .left_out = {{"tiny", "1%", "too small"}},
                  .rank_by = Measure::penalty};
  catalog.enter("web", tenth_of(whole_trace("a", 9000), 4));
  catalog.enter(find_policy("arc"));
  catalog.enter(find_policy("s3-fifo"));
  apply_record(catalog_record(catalog), kept_);
  EXPECT_EQ(kept_.catalog().current_samples, catalog.current_samples);
  write_store(kept_, store_);
  const Catalog read = read_store(store_).catalog();
  EXPECT_EQ(read.follows,
            (Catalog::ByPolicy{{"arc", {{"l1_max", "p_max"}}}, {"s3-fifo", {{"history_size", "small"}}}}));
  EXPECT_EQ(read.sources, catalog.sources);
  EXPECT_EQ(read.left_out, catalog.left_out);
  EXPECT_EQ(read.rank_by, Measure::penalty);
  EXPECT_EQ(read.traces.at("as4").sampling, catalog.traces.at("as4").sampling);
}

TEST(Table, WidensAColumnThatPoliciesDeclareDifferently) {
  Table table;
  const auto add = [&](Role role, const Cell& cell) {
    table.set(table.size(), std::vector<Field>{{"k", role, cell}});
  };
  add(Role::parameter, std::int64_t{3});
  add(Role::parameter, Cell());
  add(Role::parameter, 0.5);
  add(Role::parameter, std::int64_t{4});
  EXPECT_EQ(table["k"].real(0) + table["k"].real(3), 7);
  add(Role::parameter, std::string_view("fast"));
  add(Role::counter, std::int64_t{9});
  std::string texts;
  for (RowIndex row = 0; row < table.size(); ++row) texts += cell_text(table["k"].at(row)) + ";";
  EXPECT_EQ(texts, "3;;0.5;4;fast;;");
  EXPECT_EQ(table["k_"].integer(5), 9);
}

}  // namespace
}  // namespace arcsweep
