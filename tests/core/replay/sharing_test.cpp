#include <array>
#include <numeric>
#include <set>

#include <arcsweep/errors.hpp>
#include <gtest/gtest.h>

#include "core/policies/arc/lanes/arc_lanes.hpp"
#include "core/policies/queues/fifo_stamps.hpp"
#include "core/policies/recency/lru_cursors.hpp"
#include "core/replay/course.hpp"
#include "tests/support/arc_choices.hpp"

namespace arcsweep::testing {
namespace {

// Keeps results, and puts off every other offer until the batch has returned, as a busy thread would.
class KeepingHost final : public BatchHost {
 public:
  void finish(std::size_t index, Result result) override {
    EXPECT_TRUE(results.emplace(index, std::move(result)).second);
  }

  bool offer(std::uint64_t /*memory_bytes*/, const std::function<void()>& work) override {
    if (++offers % 2 == 0) taken_.push_back(work);
    return offers % 2 == 0;
  }

  void replay(const Trace& trace, Method method, std::span<const Point> points) {
    replay_batch(trace, method, points, *this);
    while (!taken_.empty()) {
      const std::function<void()> work = std::move(taken_.back());
      taken_.pop_back();
      work();
    }
  }

  std::map<std::size_t, Result> results;
  std::size_t offers = 0;

 private:
  std::vector<std::function<void()>> taken_;
};

// A random trace, and points on it that share a warm-up and a timeline.
struct RandomGrid {
  // On a trace without runs, and with caches large enough to have pages far from the ends of their lists.
  struct Scattered {};
  RandomGrid(std::uint64_t case_seed, Scattered /*kind*/)
      : seed(case_seed),
        random(seed),
        size(150 + random.below(300)),
        trace(seed, {.size = size,
                     .accesses = 9000,
                     .runs = false,
                     .writes = seed % 3 == 0,
                     .fields = {.sizes = true},
                     .size_factor = seed % 2 == 0 ? 1U : 200'001U,
                     .storage = Storage::compact}),
        common{.warmup = std::to_string(random.below(2) * random.below(4000)), .timeline = 3} {}

  explicit RandomGrid(std::uint64_t case_seed)
      : seed(case_seed),
        random(seed),
        size(1 + random.below(seed % 2 == 0 ? 9 : 150)),
        trace(seed, {.size = size,
                     .accesses = 500 + random.below(3000),
                     .runs = seed % 3 != 0,
                     .writes = seed % 5 != 0,
                     .fields = {.sizes = seed % 7 < 2},
                     .storage = seed % 11 < 4 ? Storage::compact : Storage::runs}),
        common{.warmup = std::to_string(random.below(2) * random.below(500)),
               .timeline = static_cast<std::uint32_t>(random.below(6))} {}

  // Settings that the size refuses are left out.
  void add(std::string_view policy, std::uint64_t cache_size, Spellings parameters) {
    PointSpec spec = common;
    spec.policy = &find_policy(policy);
    spec.size = in_bytes ? std::to_string(cache_size * 4000) + "B" : std::to_string(cache_size);
    spec.parameters = std::move(parameters);
    try {
      points.push_back(resolve_point(spec, trace.shape()));
    } catch (const ParameterError&) {
      return;
    }
  }

  void add_arcs(std::uint64_t count) {
    for (const std::size_t end = points.size() + count; points.size() < end;) {
      const bool fixed = random.below(5) == 0;
      add(fixed ? "frc" : "arc", seed % 4 < 2 ? size : 1 + random.below(2 * size),
          pick_spellings(fixed ? frc_choices() : arc_choices(), random));
    }
  }

  void add_sizes(std::string_view policy, std::uint64_t count) {
    for (; count > 0; --count) add(policy, 1 + random.below(3 * size), {});
  }

  // Of one of the policies that go in lockstep.
  void add_settling(std::uint64_t count) {
    const std::array<std::pair<const char*, Choices>, 7> policies{
        {{"fifo", {}},
         {"clock", {}},
         {"sieve", {}},
         {"2q", {{"kin", {"0", "c"}}}},
         {"lirs", {{"hir", {"c/2"}}, {"stack_size", {"2c"}}}},
         {"random", {{"seed", {"2", "3"}}}},
         {"s3-fifo", {{"small", {"0", "c/2"}}, {"freq_max", {"1", "255"}}, {"fill_main", {"true"}}}}}};
    auto [policy, choices] = policies[random.below(policies.size())];
    choices["admit"] = {"all", "all", "second", "chance"};
    for (; count > 0; --count) {
      Spellings parameters = pick_spellings(choices, random);
      if (policy == std::string("fifo") && !in_bytes)
        parameters["admit"] = "second";  // Or it goes by stamps.
      add(policy, 1 + random.below(3 * size), parameters);
    }
  }

  void add_marcs(std::uint64_t count) {
    const std::size_t end = points.size() + count;
    while (points.size() < end) {
      const Spellings cache =
          pick_spellings(joined({arc_choices(), filter_choices(), window_choices()}), random);
      for (std::uint64_t i = 0; i < count; ++i) {
        Spellings parameters = pick_spellings(threshold_choices(), random);
        parameters.insert(cache.begin(), cache.end());
        add("marc", size, parameters);
      }
    }
  }

  // Returns how often the method offered work.
  std::size_t expect_models(Method method) const {
    KeepingHost host;
    host.replay(trace.view(), method, points);
    expect_models(host);
    return host.offers;
  }

  void expect_models(const KeepingHost& host) const {
    EXPECT_EQ(host.results.size(), points.size());
    for (const auto& [index, result] : host.results) {
      EXPECT_EQ(differences(result, model_result(trace.requests, trace.view(), points[index])), "")
          << describe(seed, points[index]);
    }
  }

  [[nodiscard]] std::vector<Batch> plan(const BatchLimits& limits) const {
    std::vector<std::uint32_t> indices(points.size());
    std::iota(indices.begin(), indices.end(), 0);
    return plan_batches(
        trace.shape(), indices, [&](std::uint32_t index) { return points[index]; }, limits);
  }

  [[nodiscard]] std::map<std::size_t, Result> replay(const std::vector<Batch>& batches) const {
    std::map<std::size_t, Result> results;
    for (const Batch& batch : batches) {
      std::vector<Point> own;
      for (const std::uint32_t index : batch.points) own.push_back(points[index]);
      KeepingHost host;
      host.replay(trace.view(), batch.method, own);
      for (const auto& [index, result] : host.results)
        EXPECT_TRUE(results.emplace(batch.points[index], result).second);
    }
    return results;
  }

  std::uint64_t seed;
  Random random;
  std::uint64_t size;
  RandomTrace trace;
  PointSpec common;
  bool in_bytes = false;
  std::vector<Point> points;
};

TEST(Sharing, LanesMatchTheModelOnEveryTargetOfThisProcessor) {
  std::uint64_t seed = 0;
  for (const LaneKernel& kernel : lane_kernels()) {
    SCOPED_TRACE(kernel.name);
    for (std::uint64_t i = 0; i < soak(25); ++i) {
      RandomGrid grid(++seed);
      grid.add_arcs(i % 12 == 0 ? 64 : 2 + grid.random.below(16));
      KeepingHost host;
      kernel.replay(grid.trace.view(), grid.points, host);
      grid.expect_models(host);
    }
  }
}

TEST(Sharing, LanesMatchTheModelInLargeCachesWithoutRuns) {
  std::uint64_t seed = 0;
  for (const LaneKernel& kernel : lane_kernels()) {
    SCOPED_TRACE(kernel.name);
    for (std::uint64_t i = 0; i < soak(6); ++i) {
      RandomGrid grid(++seed, RandomGrid::Scattered{});
      ASSERT_TRUE(is_scattered(grid.trace.shape()));
      grid.add_arcs(i == 0 ? 18 : 2 + grid.random.below(4));
      KeepingHost host;
      kernel.replay(grid.trace.view(), grid.points, host);
      grid.expect_models(host);
    }
  }
}

TEST(Replay, AccessesServedAtAGlanceMatchTheModel) {
  for (std::uint64_t seed = 1; seed < soak(60); seed += 3) {  // These have no writes.
    RandomGrid grid(seed, RandomGrid::Scattered{});
    grid.add_arcs(2);
    KeepingHost host;
    host.results = grid.replay(grid.plan({.share = false}));
    grid.expect_models(host);
  }
}

TEST(Sharing, FifoStampsOfEitherWidthMatchTheModel) {
  for (std::uint64_t seed = 0; seed < soak(60); ++seed) {
    RandomGrid grid(seed);
    grid.add_sizes("fifo", 1 + grid.random.below(8));
    grid.expect_models(Method::lanes);
    KeepingHost host;
    const Trace trace = grid.trace.view();
    run_course(trace, grid.points, *make_fifo_stamps(trace, grid.points, false), host);
    grid.expect_models(host);
  }
}

TEST(Sharing, TheStackMatchesTheModel) {
  for (std::uint64_t seed = 0; seed < soak(60); ++seed) {
    RandomGrid grid(seed);
    grid.add_sizes("lru", 1 + grid.random.below(12));
    grid.expect_models(Method::stack);
  }
}

TEST(Sharing, LruCursorsMatchTheModelInLargeCaches) {
  for (std::uint64_t seed = 1; seed < soak(45); seed += 3) {  // These have no writes.
    RandomGrid grid(seed, RandomGrid::Scattered{});
    for (std::uint64_t count = 1 + grid.random.below(6); count > 0; --count)
      grid.add("lru", seed % 2 * 512 + 1 + grid.random.below(2 * grid.size), {});
    ASSERT_TRUE(suits_lru_cursors(grid.trace.shape(), grid.points.size()));
    grid.expect_models(Method::stack);
  }
}

TEST(Sharing, LockstepMatchesTheModelInBothUnits) {
  for (std::uint64_t seed = 0; seed < soak(70); ++seed) {
    RandomGrid grid(seed % 2 == 0 ? seed : 5 * seed);  // Only without writes are hits counted in advance.
    grid.in_bytes = seed % 7 == 0;
    grid.add_settling(seed % 12 == 0 ? 32 : 2 + grid.random.below(9));
    grid.expect_models(Method::lockstep);
  }
}

// With so many pages a single point is sifted and prefetched too, which the models are too slow to follow.
TEST(Sharing, SiftingChangesNoCountOnManyPages) {
  Random random(1);
  std::vector<model::Request> requests;
  for (std::uint64_t i = 0; i < 260'000; ++i) {
    const model::Key key = i % 2 == 0 ? 1'000'000 + i : random.below(1 + random.below(3000));
    requests.push_back({.key = key, .size_bytes = 1 + key % 7});
  }
  const MemoryTrace memory(requests, {.sizes = true}, Storage::compact);
  // As the same accesses in long runs would be replayed: unsifted.
  Trace unsifted = memory.view();
  unsifted.shape.runs = 1;
  for (const char* policy : {"fifo", "clock", "sieve", "s3-fifo", "2q", "lirs", "random"}) {
    for (const auto& sizes : {std::array{"3", "900"}, std::array{"20B", "4000B"}}) {
      std::vector<Point> points;
      points.reserve(sizes.size());
      for (const char* size : sizes)
        points.push_back(resolve_point({&find_policy(policy), size}, memory.shape()));
      KeepingHost host;
      host.replay(memory.view(), sharing_of(points.front())->method, points);
      for (std::size_t i = 0; i < points.size(); ++i) {
        const Result expected = replay_point(unsifted, points[i]);
        EXPECT_EQ(differences(replay_point(memory.view(), points[i]), expected), "") << identity(points[i]);
        EXPECT_EQ(differences(host.results.at(i), expected), "") << identity(points[i]);
      }
    }
  }
}

TEST(Sharing, BranchesMatchTheModel) {
  std::size_t offers = 0;
  for (std::uint64_t seed = 0; seed < soak(50); ++seed) {
    RandomGrid grid(seed);
    grid.add_marcs(2 + grid.random.below(12));
    offers += grid.expect_models(Method::branches);
  }
  EXPECT_GT(offers, 50);
}

TEST(Sharing, ChangesNoResultOfARandomGrid) {
  std::set<Method> methods;
  for (std::uint64_t seed = 0; seed < soak(40); ++seed) {
    RandomGrid grid(seed);
    if (seed % 6 == 1) grid.common.cost = Spellings{};
    grid.add_arcs(grid.random.below(150));
    grid.add_sizes("lru", grid.random.below(40));
    grid.add_sizes("fifo", grid.random.below(20));
    grid.add_marcs(grid.random.below(30));
    grid.add_settling(grid.random.below(40));
    grid.add("arc", grid.size, {{"delta", "d - 1.5"}});
    grid.common.warmup = "100";
    grid.add_arcs(grid.random.below(30));
    grid.add("fifo", grid.size, {});
    const std::vector<Batch> batches = grid.plan({.workers = 1 + grid.random.below(8)});
    for (const Batch& batch : batches) methods.insert(batch.method);
    const std::vector<Batch> singles = grid.plan({.share = false});
    ASSERT_EQ(singles.size(), grid.points.size());
    const auto shared = grid.replay(batches);
    for (const auto& [index, alone] : grid.replay(singles)) {
      EXPECT_EQ(shared.at(index).error, alone.error);
      if (!alone.error.empty()) continue;
      EXPECT_EQ(differences(shared.at(index), alone), "") << describe(seed, grid.points[index]);
      EXPECT_EQ(shared.at(index).extras, alone.extras);
    }
  }
  EXPECT_EQ(methods.size(), 5);
}

TEST(Sharing, AFailingFormulaFailsEachOfItsBranchesOnce) {
  RandomGrid grid(1);
  for (const char* floor : {"0", "0.4", "1"})
    grid.add("marc", grid.size, {{"delta", "0 - d"}, {"unique_floor", floor}});
  KeepingHost host;
  host.replay(grid.trace.view(), Method::branches, grid.points);
  ASSERT_EQ(host.results.size(), 3);
  for (const auto& [index, result] : host.results) {
    EXPECT_NE(result.error, "");
    EXPECT_EQ(result.error, replay_point(grid.trace.view(), grid.points[index]).error);
  }
}

TEST(Planner, RunsPointsThatResolveAlikeOnce) {
  RandomGrid grid(1);
  for (const char* p_init : {"c/2", "c"}) grid.add("arc", 90, {{"p_init", p_init}, {"p_max", "c/3"}});
  const std::vector<Batch> batches = grid.plan({});
  ASSERT_EQ(batches.size(), 1);
  EXPECT_EQ(batches[0].method, Method::single);
  EXPECT_EQ(batches[0].points.size(), 2);
}

TEST(Planner, CountsTheMemoryOfAPassByItsGreediestPoint) {
  const TraceShape trace{.accesses = 10'000'000, .runs = 10'000'000, .footprint = 1'000'000};
  std::vector<Point> points;
  for (const char* size : {"10", "20", "30", "40"})
    points.push_back(
        resolve_point({&find_policy("2q"), size, {{"kout", points.empty() ? "1000000" : "5"}}}, trace));
  const std::vector<std::uint32_t> indices{0, 1, 2, 3};
  const std::vector<Batch> batches =
      plan_batches(trace, indices, [&](std::uint32_t i) { return points[i]; }, {});
  ASSERT_EQ(batches.size(), 1);
  std::uint64_t alone = 0;
  for (const Point& point : points) alone += single_demand(point, trace).memory_bytes;
  EXPECT_GE(batches[0].demand.memory_bytes, alone);
}

TEST(Planner, CutsSharedWorkForWorkersAndForMemory) {
  RandomGrid grid(1);
  for (int p = 0; p < 64; ++p) grid.add("frc", 100, {{"p", std::to_string(p)}});
  const std::vector<Batch> whole = grid.plan({});
  ASSERT_EQ(whole.size(), 1);
  EXPECT_GE(grid.plan({.workers = 4}).size(), 4);
  const std::uint64_t limit = whole[0].demand.memory_bytes / 2;
  for (const Batch& batch : grid.plan({.memory_bytes = limit})) EXPECT_LE(batch.demand.memory_bytes, limit);
}

TEST(Replay, StopsWhenItsHostSaysSo) {
  struct Impatient final : BatchHost {
    void finish(std::size_t /*index*/, Result /*result*/) override { ADD_FAILURE() << "finished"; }
    bool advance(std::uint64_t accesses) override {
      replayed += accesses;
      return false;
    }
    std::uint64_t replayed = 0;
  };
  const RandomTrace trace(1, {.accesses = 60'000, .runs = false});
  const std::map<std::string, Method> methods{{"fifo", Method::single},
                                              {"sieve", Method::lockstep},
                                              {"lru", Method::stack},
                                              {"arc", Method::lanes},
                                              {"marc", Method::branches}};
  for (const auto& [policy, method] : methods) {
    const Point point = resolve_point({&find_policy(policy), "8"}, trace.shape());
    Impatient host;
    replay_batch(trace.view(), method, {&point, 1}, host);
    EXPECT_TRUE(host.replayed > 0 && host.replayed < 60'000) << policy;
  }
}

}  // namespace
}  // namespace arcsweep::testing
