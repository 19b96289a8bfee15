#include <algorithm>

#include <arcsweep/errors.hpp>
#include <gmock/gmock.h>

#include "core/policies/zfs/balance.hpp"
#include "core/replay/batch.hpp"
#include "tests/support/property.hpp"

namespace arcsweep::testing {
namespace {

constexpr std::int64_t ms = 1'000'000;

// A trace written out step by step, and what zfs-arc counts on it.
class ZfsScript {
 public:
  ZfsScript& read(model::Key first, std::uint64_t blocks = 1, std::int64_t apart_ns = 0) {
    for (std::uint64_t k = 0; k < blocks; ++k, now_ns_ += apart_ns)
      requests_.push_back({.key = first + k, .time_ns = now_ns_});
    return *this;
  }
  ZfsScript& write(model::Key key) {
    requests_.push_back({.key = key, .write = true, .time_ns = now_ns_});
    return *this;
  }
  ZfsScript& read_object(model::Key key, std::uint64_t bytes) {
    requests_.push_back({.key = key, .size_bytes = bytes, .time_ns = now_ns_});
    fields_.sizes = true;
    return *this;
  }
  ZfsScript& wait(std::int64_t time_ns) {
    now_ns_ += time_ns;
    return *this;
  }
  ZfsScript& count_from_here() {
    warmup_ = requests_.size();
    return *this;
  }

  [[nodiscard]] Result replay(const std::string& size, const Spellings& parameters = {},
                              std::string_view policy = "zfs-arc") const {
    const MemoryTrace trace(requests_, fields_);
    const PointSpec spec{.policy = &find_policy(policy),
                         .size = size,
                         .parameters = parameters,
                         .warmup = std::to_string(warmup_),
                         .timeline = 1};
    return replay_point(trace.view(), resolve_point(spec, trace.shape()));
  }

 private:
  std::vector<model::Request> requests_;
  TraceFields fields_{.times = true};
  std::int64_t now_ns_ = 0;
  std::size_t warmup_ = 0;
};

std::int64_t zfs_count(const Result& result, const std::string& name) {
  const auto found = std::ranges::find(result.extras, name, &Extra::name);
  return found == result.extras.end() ? -1 : std::get<std::int64_t>(found->value);
}

const Choices zfs_arc_choices{
    {"version", {"2.1", "2.2.8"}},
    {"min_time", {"0", "1ms", "365d"}},
    {"hold", {"0", "1ns", "5ms", "300ms", "365d"}},
    {"resize", {"none", "30%:c/2, 60%:c", "0%:c/7, 9:c, 80%:0B", "40%:4000B, 41%:c"}}};

TEST(ZfsArc, MatchesItsModel) { expect_matches_model("zfs-arc", zfs_arc_choices); }

TEST(ZfsArc, MatchesItsModelWithAnL2arc) {
  Choices choices = zfs_arc_choices;
  choices.insert({{"l2_size", {"4KiB", "c/2", "c", "1GiB"}},
                  {"feed_interval", {"1ms", "30ms", "30ms", "1d"}},
                  {"feed_min_interval", {"1ms", "365d"}},
                  {"write_max", {"4KiB", "13000", "c/4", "c"}},
                  {"write_boost", {"0", "5000"}},
                  {"headroom", {"0", "0.5", "1", "1e300"}},
                  {"headroom_boost", {"1", "3.5"}},
                  {"mfu_only", {"true", "false"}},
                  {"header_bytes", {"0", "1000", "5000", "1MiB"}}});
  expect_matches_model("zfs-arc", choices,
                       {.cases = 300, .largest_size = 150, .accesses = 1500, .fixed = {{"l2_size", "3c"}}});
}

TEST(ZfsArc, AScanDoesNotFlushMfu) {
  ZfsScript script;
  script.read(0, 400, ms).read(0, 400, ms).read(1000, 20'000, ms).count_from_here().read(0, 400, ms);
  for (const char* version : {"2.1", "2.2"})
    EXPECT_EQ(zfs_count(script.replay("1000", {{"version", version}}), "mfu_hits"), 400) << version;
  EXPECT_EQ(script.replay("1000", {}, "lru").counters.hits, 0);
}

TEST(ZfsArc, AFastScanMostlyMissesTheL2arcAndASlowOneDoesNot) {
  constexpr std::int64_t blocks = 100'000;
  const auto found_again = [](std::int64_t apart_ns) {
    ZfsScript script;
    script.read(0, blocks, apart_ns).count_from_here().read(0, blocks);
    return zfs_count(script.replay("64MiB", {{"l2_size", "1GiB"}}), "l2_hits");
  };
  EXPECT_LT(found_again(ms / 100), blocks / 5);  // 400 MB a second
  EXPECT_GT(found_again(ms), blocks * 4 / 5);    // 4 MB a second
}

TEST(ZfsArc, OnlyAHitMoreThan62msAfterTheFirstAccessPromotes) {
  ZfsScript script;
  script.read(0).wait(40 * ms).read(0).wait(22 * ms).read(0).wait(1).read(0).read(0);
  EXPECT_EQ(zfs_count(script.replay("4"), "mru_hits"), 3);
  EXPECT_EQ(zfs_count(script.replay("4"), "mfu_hits"), 1);
}

TEST(ZfsArc, AGhostHitEntersMfuAndMovesTheTarget) {
  ZfsScript script;
  script.read(0, 16).wait(100 * ms).read(0, 16).read(100, 18).count_from_here().read(100).read(100);
  // One block; in 2.2 that is a sixteenth of the ghosts' 16 blocks, and so two of the cache's 32.
  for (const auto& [version, p] : {std::pair{"2.1", 17.0}, std::pair{"2.2", 18.0}}) {
    const Result result = script.replay("32", {{"version", version}});
    EXPECT_EQ(zfs_count(result, "mru_ghost_hits"), 1) << version;
    EXPECT_EQ(zfs_count(result, "mfu_hits"), 1) << version;
    EXPECT_EQ(result.timeline.at(0).p, p) << version;
  }
}

TEST(ZfsArc, TheShareIsRateLimitedDampedAndBounded) {
  zfs::BlockLists lists(1, false);
  lists.push(zfs::mru, {.page = 0, .bytes = 2000});  // The ghosts' target total is half of it.
  zfs::ShareBalance balance(2000, "2.2");
  const auto share_after = [&](zfs::List ghosts, std::uint64_t hit_bytes) {
    balance.ghost_hit(ghosts, hit_bytes, lists);
    balance.before_making_room(lists);
    return balance.mru_target(1);
  };
  EXPECT_DOUBLE_EQ(share_after(zfs::mru_ghost, 1000), 0.625);
  EXPECT_DOUBLE_EQ(share_after(zfs::mru_ghost, 200), 0.825);
  EXPECT_DOUBLE_EQ(share_after(zfs::mru_ghost, 100), 0.875);
  EXPECT_DOUBLE_EQ(share_after(zfs::mfu_ghost, 100), 0.775);
  EXPECT_DOUBLE_EQ(share_after(zfs::mru_ghost, 240), 1);
  EXPECT_DOUBLE_EQ(share_after(zfs::mru_ghost, 240), 1);
  EXPECT_DOUBLE_EQ(share_after(zfs::mfu_ghost, 240), 0.76);
}

TEST(ZfsArc, FromVersion228TheShareMovesAQuarterAsFar) {
  zfs::BlockLists lists(1, false);
  lists.push(zfs::mru, {.page = 0, .bytes = 2048});
  for (const auto& [version, move] : {std::pair{"2.2", 1.0 / 8}, std::pair{"2.2.8", 1.0 / 32}}) {
    zfs::ShareBalance balance(2048, version);
    balance.ghost_hit(zfs::mru_ghost, 1024, lists);
    balance.before_making_room(lists);
    EXPECT_EQ(balance.mru_target(1), 0.5 + move) << version;
  }
}

TEST(ZfsArc, TheBoostDoublesTheDepthOfTheFeed) {
  ZfsScript script;
  script.read(0, 100).wait(60'000 * ms).read(0);
  Spellings feed{{"l2_size", "1GiB"}, {"write_max", "16KiB"}, {"write_boost", "0"}};
  EXPECT_EQ(zfs_count(script.replay("100", feed), "l2_bytes_written"), 2 * 2 * 16384);
  feed["headroom_boost"] = "1";
  EXPECT_EQ(zfs_count(script.replay("100", feed), "l2_bytes_written"), 2 * 16384);
}

TEST(ZfsArc, FromVersion22ACycleWritesAQuarterOfTheDevice) {
  ZfsScript script;
  script.read(0, 100).wait(1000 * ms).read(0);
  for (const auto& [version, blocks] : {std::pair{"2.1", 40}, std::pair{"2.2", 10}, std::pair{"2.2.8", 10}}) {
    const Result result = script.replay("100", {{"l2_size", "160KiB"}, {"version", version}});
    EXPECT_EQ(zfs_count(result, "l2_bytes_written"), blocks * 4096) << version;
  }
}

TEST(ZfsArc, SizesAreBytes) {
  ZfsScript script;
  script.read_object(0, 400).read_object(1, 0).read_object(2, 400).read_object(3, 1001).read_object(4, 600);
  const Counters counters = script.replay("1000B").counters;
  EXPECT_EQ(counters.bypasses, 1);
  EXPECT_EQ(counters.clean_evictions, 2);
}

TEST(ZfsArc, LockedBlocksArePassedOverOrMakeABypass) {
  ZfsScript script;
  script.read(0).wait(100 * ms).read(0).wait(10 * ms).read(1, 5).wait(10 * ms).read(5);
  const Result result = script.replay("4", {{"hold", "10ms"}});
  EXPECT_EQ(zfs_count(result, "lock_skips"), 1);
  EXPECT_EQ(zfs_count(result, "lock_bypasses"), 1);
  EXPECT_EQ(result.counters.insertions, 6);
}

TEST(ZfsArc, ShrinkingEvictsAtOnceAsFarAsLocksAllow) {
  ZfsScript script;
  script.read(0, 8, ms).read(7);
  EXPECT_EQ(script.replay("8", {{"resize", "8:c/4"}}).counters.clean_evictions, 6);
  EXPECT_EQ(script.replay("8", {{"resize", "8:c/4"}, {"hold", "5ms"}}).counters.clean_evictions, 4);
}

TEST(ZfsArc, AnL2CopyOutlivesAHitButNotAWrite) {
  ZfsScript script;
  script.read(0).wait(1000 * ms).read(10, 4).read(0).read(20, 4).write(0).read(30, 4).read(0);
  const Spellings with_l2{{"l2_size", "4c"}};
  EXPECT_EQ(zfs_count(script.replay("3", with_l2), "l2_hits"), 1);
  ZfsScript reads;
  reads.read(0).wait(1000 * ms).read(10, 4).read(0).read(20, 4).read(0);
  EXPECT_EQ(zfs_count(reads.replay("3", with_l2), "l2_hits"), 2);
}

TEST(ZfsArc, HeadersTakeRoomAndPauseTheFeed) {
  ZfsScript script;
  script.read(0, 20'000, 100 * ms);
  const Result result = script.replay("100", {{"l2_size", "1GiB"}});
  const std::int64_t headers = zfs_count(result, "l2_header_bytes");
  // Blocks that were copied before the pause are still evicted after it.
  EXPECT_GT(headers, 100 * 4096 / 3);
  EXPECT_LE(headers, 100 * 4096 / 3 + 100 * 96);
  EXPECT_EQ(result.counters.insertions - result.counters.clean_evictions, (100 * 4096 - headers) / 4096);
}

TEST(ZfsArc, AnIdleCenturyCostsOneTurnOfTheRing) {
  ZfsScript script;
  script.read(0, 8).wait(ms * 1000 * 86'400 * 36'500).read(0).wait(-ms).read(1);
  const Result result =
      script.replay("8", {{"l2_size", "c/2"}, {"feed_interval", "1ms"}, {"version", "2.1"}});
  EXPECT_EQ(zfs_count(result, "l2_bytes_written"), 4 * 4096);
  EXPECT_EQ(zfs_count(result, "late_accesses"), 1);
}

TEST(ZfsArc, RefusesSettingsThatWouldBeMisread) {
  const std::vector<std::pair<Spellings, std::string>> cases{
      {{{"resize", "30%"}}, "resize: \"30%\" is not a step"},
      {{{"resize", "soon:c"}}, "not a point of the trace"},
      {{{"resize", "30%:4"}}, "not a size"},
      {{{"resize", "60%:c, 30%:c/2"}}, "does not come after"},
      {{{"resize", "100%:c"}}, "past the trace's 10 accesses"},
      {{{"resize", "30%:2c"}}, "larger than c"},
      {{{"l2_size", "1000"}}, "l2_size: 1000 bytes hold no block"},
      {{{"l2_size", "4c"}, {"write_max", "8"}}, "write_max: 8 bytes hold no block"},
      {{{"feed_interval", "0"}}, "out of range"}};
  for (const auto& [parameters, message] : cases) {
    const auto replay = [given = parameters] { return ZfsScript().read(0, 10).replay("8", given); };
    EXPECT_THAT(replay, ::testing::ThrowsMessage<ParameterError>(::testing::HasSubstr(message)));
  }
}

}  // namespace
}  // namespace arcsweep::testing
