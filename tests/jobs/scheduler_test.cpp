#include "jobs/scheduler.hpp"

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include <gtest/gtest.h>

namespace arcsweep {
namespace {

std::vector<Task> tasks_demanding(const std::vector<Demand>& demands) {
  std::vector<Task> tasks;
  tasks.reserve(demands.size());
  for (const Demand& demand : demands) {
    tasks.push_back({0, {Method::single, {static_cast<std::uint32_t>(tasks.size())}, demand}});
  }
  return tasks;
}

// Plays a schedule through, with ranks of one thread whose slices take as long as estimated.
struct Rehearsal {
  Rehearsal(const std::vector<Task>& tasks, std::size_t ranks) {
    const std::vector<Share> shares(ranks, {1, 1000});
    Scheduler scheduler(tasks, shares);
    std::vector<double> free_at(ranks);
    std::multimap<double, std::pair<std::size_t, Load>> ends;
    for (;;) {
      scheduler.deal([&](std::size_t rank, const Slice& slice) {
        ++slices;
        for (const Task& task : slice.tasks) {
          order.push_back(task.batch.points.front());
          mappings.emplace(rank, task.trace);
        }
        free_at[rank] = std::max(free_at[rank], now) + slice.demand.nanoseconds;
        ends.insert({free_at[rank], {rank, {1, slice.demand.memory_bytes}}});
      });
      if (scheduler.slices_out() == 0) break;
      const auto ended = ends.extract(ends.begin());
      now = ended.key();
      scheduler.take_back(ended.mapped().first, ended.mapped().second);
    }
    efficiency = scheduler.total_nanoseconds() / (now * static_cast<double>(ranks));
  }

  std::vector<std::uint32_t> order;
  std::set<std::pair<std::size_t, std::size_t>> mappings;
  std::size_t slices = 0;
  double now = 0;
  double efficiency = 0;
};

TEST(Scheduler, DealsEveryTaskOnceCostliestFirstAndKeepsRanksBusy) {
  std::mt19937 random(1);
  std::vector<Demand> demands(5000);
  for (Demand& demand : demands) demand = {static_cast<double>(1U << random() % 31), random() % 1000};
  for (const std::size_t ranks : {1, 2, 7, 64}) {
    Rehearsal rehearsal(tasks_demanding(demands), ranks);
    EXPECT_GT(rehearsal.efficiency, 0.98) << ranks;
    EXPECT_TRUE(std::ranges::is_sorted(rehearsal.order, std::greater{},
                                       [&](std::uint32_t task) { return demands[task].nanoseconds; }));
    std::ranges::sort(rehearsal.order);
    EXPECT_EQ(std::ranges::adjacent_find(rehearsal.order), rehearsal.order.end());
    EXPECT_EQ(rehearsal.order.size(), demands.size());
  }
}

TEST(Scheduler, KeepsATraceOnFewRanksAndRanksBusy) {
  std::mt19937 random(2);
  for (const std::size_t tasks_a_trace : {1, 2, 8, 100}) {
    std::vector<Demand> demands(40 * tasks_a_trace);
    for (Demand& demand : demands) demand = {1e7 * static_cast<double>(1 + random() % 10), 1};
    std::vector<Task> tasks = tasks_demanding(demands);
    for (std::size_t i = 0; i < tasks.size(); ++i) tasks[i].trace = i % 40;
    const Rehearsal rehearsal(tasks, 4);
    EXPECT_EQ(rehearsal.order.size(), tasks.size());
    EXPECT_LE(rehearsal.mappings.size(), 50U) << tasks_a_trace;
    EXPECT_GT(rehearsal.efficiency, 0.96) << tasks_a_trace;
  }
}

TEST(Scheduler, BeginsALongTaskInTimeOnWhicheverTrace) {
  // Each rank has enough short tasks on its first trace to put off the third long one until too late.
  std::vector<Demand> demands(3, {1e10, 1});
  demands.resize(203, {1e8, 1});
  std::vector<Task> tasks = tasks_demanding(demands);
  for (std::size_t i = 0; i < tasks.size(); ++i) tasks[i].trace = i < 3 ? i : i % 2;
  EXPECT_GT(Rehearsal(tasks, 2).efficiency, 0.98);
}

TEST(Scheduler, DropsOnlyTheTasksOfOneTrace) {
  std::vector<Task> tasks = tasks_demanding(std::vector<Demand>(6, {1e10, 1}));
  for (std::size_t i = 0; i < tasks.size(); ++i) tasks[i].trace = i % 2;
  const std::vector<Share> shares{{8, 1000}};
  Scheduler scheduler(tasks, shares);
  scheduler.drop(0);
  scheduler.deal([](std::size_t, const Slice& slice) { EXPECT_EQ(slice.tasks.at(0).trace, 1U); });
  EXPECT_EQ(scheduler.slices_out(), 3U);
}

TEST(Scheduler, JoinsTinyTasks) {
  EXPECT_LT(Rehearsal(tasks_demanding(std::vector<Demand>(20'000, {100, 1})), 4).slices, 200U);
}

TEST(Scheduler, QueuesNoLongTaskBehindAnother) {
  EXPECT_NEAR(Rehearsal(tasks_demanding({{3e9}, {1e9}, {1e9}, {1e9}}), 2).now, 3e9, 1e6);
}

TEST(Scheduler, GivesARankWhatItsThreadsAndMemoryAllow) {
  const std::vector<Task> tasks = tasks_demanding(std::vector<Demand>(20, {1e10, 100}));
  const std::vector<Share> shares{{2, 1000}, {8, 350}, {8, 10}};
  Scheduler scheduler(tasks, shares);
  scheduler.deal([](std::size_t, const Slice&) {});
  EXPECT_EQ(scheduler.slices_out(0), 2U);
  EXPECT_EQ(scheduler.slices_out(1), 3U);
  EXPECT_EQ(scheduler.slices_out(2), 1U);
}

}  // namespace
}  // namespace arcsweep
