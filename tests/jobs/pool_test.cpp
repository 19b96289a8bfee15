#include "jobs/pool.hpp"

#include <fstream>
#include <future>
#include <latch>
#include <stdexcept>
#include <thread>

#include <gtest/gtest.h>

#include "jobs/messages.hpp"
#include "tests/io/store/scratch_store.hpp"

namespace arcsweep {
namespace {

class PoolTest : public testing::ScratchStore {
 protected:
  static TraceSource zipf(const std::string& accesses) {
    return {.options = {{"generate", "zipf"}, {"objects", "97"}, {"accesses", accesses}}};
  }

  [[nodiscard]] Point point(std::uint32_t index) const {
    return resolve_point({.policy = &find_policy("arc"), .size = std::to_string(index + 1), .timeline = 3},
                         trace_.shape);
  }

  // A slice of one point, which calls `on_start` on its thread.
  [[nodiscard]] Assignment assignment(std::uint32_t index, std::uint64_t memory_bytes,
                                      const std::function<void()>& on_start) const {
    const Demand demand{1000, memory_bytes};
    return {{{{0, {Method::single, {index}, demand}}}, demand},
            {{0, address_}},
            [this, on_start](std::uint32_t which) {
              on_start();
              return point(which);
            }};
  }

  static std::vector<FinishedPoint> drain(Pool& pool, std::uint64_t slices) {
    std::vector<FinishedPoint> points;
    while (slices > 0 && pool.wait(std::chrono::minutes(1))) {
      const Report report = pool.take_report();
      slices -= report.ended.slices;
      points.insert(points.end(), report.points.begin(), report.points.end());
    }
    EXPECT_EQ(slices, 0U);
    return points;
  }

  const std::filesystem::path path_ = folder_ / "trace.h5";
  const TraceAddress address_{path_, import_trace(zipf("3000"), path_).hash};
  const TraceFile file_{path_};
  const Trace trace_ = file_.trace();
};

TEST_F(PoolTest, RunsAsManyAtOnceAsThreadsAndMemoryAllow) {
  for (const auto& [share, expected] :
       {std::pair<Share, int>{{1, 1000}, 1}, {{3, 1000}, 3}, {{4, 250}, 2}, {{4, 50}, 1}}) {
    std::atomic<int> started = 0;
    std::latch go(1);
    const Pool::Owner pool = Pool::start(share);
    for (std::uint32_t index = 0; index < 6; ++index) {
      pool->submit(assignment(index, 100, [&] {
        ++started;
        go.wait();
      }));
    }
    for (int look = 0; look < 60'000 && started < expected; ++look) pool->wait(std::chrono::milliseconds(1));
    pool->wait(std::chrono::milliseconds(20));
    EXPECT_EQ(started, expected);
    go.count_down();
    const std::vector<FinishedPoint> points = drain(*pool, 6);
    EXPECT_EQ(points.size(), 6U);
    for (const auto& [index, result] : points)
      EXPECT_EQ(result.counters, replay_point(trace_, point(index)).counters);
  }
}

TEST_F(PoolTest, TakesAnOfferOnlyWithAnIdleThreadAndTheMemory) {
  std::latch go(1);
  std::promise<void> helped;
  const Pool::Owner pool = Pool::start({2, 300});
  pool->submit(assignment(0, 100, [&] { go.wait(); }));
  EXPECT_FALSE(pool->offer(201, [] {}));
  EXPECT_TRUE(pool->offer(200, [&] {
    helped.set_value();
    go.wait();
  }));
  EXPECT_FALSE(pool->offer(0, [] {}));
  EXPECT_EQ(helped.get_future().wait_for(std::chrono::minutes(1)), std::future_status::ready);
  go.count_down();
}

TEST_F(PoolTest, APointThatThrowsFailsAlone) {
  const Pool::Owner pool = Pool::start({1, 1000});
  pool->submit(assignment(0, 1, [] { throw std::runtime_error("no luck"); }));
  pool->submit(assignment(1, 1, [] {}));
  const std::vector<FinishedPoint> points = drain(*pool, 2);
  ASSERT_EQ(points.size(), 2U);
  EXPECT_EQ(points[0].result.error, "no luck");
  EXPECT_EQ(points[1].result.error, "");
}

TEST_F(PoolTest, AbandonedSlicesEndWithoutResults) {
  const Pool::Owner pool = Pool::start({1, 1000});
  pool->abandon();
  pool->submit(assignment(0, 1, [] {}));
  EXPECT_TRUE(drain(*pool, 1).empty());
}

TEST_F(PoolTest, ResultsAreDroppedIfTheirTraceIsWrittenTo) {
  const Pool::Owner pool = Pool::start({1, 1000});
  pool->submit(assignment(0, 1, [] {}));
  ASSERT_TRUE(pool->wait(std::chrono::minutes(1)));
  std::ofstream(path_, std::ios::app) << "more";
  const Report report = pool->take_report();
  EXPECT_TRUE(report.points.empty());
  EXPECT_TRUE(report.failure.starts_with(path_.string() + ": the trace was written to")) << report.failure;
}

TEST_F(PoolTest, AnotherTraceAtThePathIsNotReplayed) {
  import_trace(zipf("3001"), path_);
  const Pool::Owner pool = Pool::start({1, 1000});
  pool->submit(assignment(0, 1, [] {}));
  ASSERT_TRUE(pool->wait(std::chrono::minutes(1)));
  const Report report = pool->take_report();
  EXPECT_TRUE(report.points.empty());
  EXPECT_NE(report.failure.find("has changed since the run began"), std::string::npos) << report.failure;
}

TEST_F(PoolTest, PointsOfEveryPolicySurviveTheWayToAnotherRank) {
  Slice slice{{{3, {Method::lanes, {}, {5, 6}}}}, {7, 8}};
  std::vector<Point> points;
  for (const Policy& policy : policies()) {
    slice.tasks[0].batch.points.push_back(static_cast<std::uint32_t>(points.size()));
    points.push_back(resolve_point({&policy, "40", {}, Spellings{}, 10, "5", 3}, trace_.shape));
  }
  const std::string bytes =
      encode_assignment({slice, {{3, address_}}, [&](std::uint32_t index) { return points[index]; }});
  const Assignment received = decode_assignment(bytes);
  EXPECT_EQ(std::get<TraceAddress>(received.traces.at(3)), address_);
  EXPECT_EQ(received.slice.tasks.at(0).trace, 3U);
  EXPECT_EQ(received.slice.tasks[0].batch.method, Method::lanes);
  EXPECT_EQ(received.slice.demand.memory_bytes, 8U);
  for (std::uint32_t index = 0; index < points.size(); ++index) {
    const Result expected = replay_point(trace_, points[index]);
    const Report sent{{{index, replay_point(trace_, received.point(index))}}};
    const Result result = decode_report(encode_report(sent)).points.at(0).result;
    EXPECT_EQ(identity(received.point(index)), identity(points[index]));
    EXPECT_EQ(result.counters, expected.counters);
    EXPECT_EQ(result.extras, expected.extras);
    EXPECT_EQ(result.timeline.at(2).hits, expected.timeline.at(2).hits);
  }
  EXPECT_THROW(decode_assignment(bytes.substr(0, bytes.size() - 1)), std::runtime_error);
}

}  // namespace
}  // namespace arcsweep
