#include <arcsweep/policy.hpp>
#include <gmock/gmock.h>

#include "core/replay/batch.hpp"
#include "tests/support/random_trace.hpp"

namespace arcsweep::testing {
namespace {

struct Results final : BatchHost {
  void finish(std::size_t index, Result result) override { by_point[index] = std::move(result); }
  std::map<std::size_t, Result> by_point;
};

// FIFO with the mistake that its parameter names.
class Mistaken {
 public:
  explicit Mistaken(const arcsweep::Setup& setup)
      : mistake_(setup.settings.text("mistake")), queue_(setup), order_(setup) {}

  static constexpr bool needs_recency = true;
  static Mark settled() { return 1; }

  void access(const Access& access, Ledger& ledger) {
    if (mistake_ == "silent") return;
    if (ledger.holds(access.page) != (mistake_ == "inverted")) return ledger.hit(access);
    if (mistake_ == "twice") ledger.bypass(access);
    if (mistake_ == "phantom") ledger.evict(no_page);
    if (mistake_ == "empty") queue_.pop();
    if (mistake_ == "reordered" && !queue_.empty()) ledger.set_mark(queue_.oldest(), settled());
    while (mistake_ != "overfull" && !ledger.fits(access)) ledger.evict(queue_.pop());
    queue_.push(access.page);
    ledger.insert(access);
  }

 private:
  std::string mistake_;
  PageQueue queue_;
  RecencyOrder order_;
};

TEST(Ledger, NamesEachBrokenRuleAndFailsNoOtherPointOfThePass) {
  const Policy policy{
      .name = "mistaken", .parameters = {{"mistake", Kind::text, "none"}}, .rules = rules<Mistaken>};
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"none", ""},
      {"silent", "no hit, insertion or bypass"},
      {"inverted", "hit on a page that is not resident"},
      {"twice", "two outcomes"},
      {"phantom", "evicted a page that is not"},
      {"empty", "empty queue"},
      {"reordered", "not being accessed"},
      {"overfull", "more than c"}};
  const RandomTrace trace(1, {});
  std::vector<Point> points;
  points.reserve(mistakes.size());
  for (const auto& mistake : mistakes)
    points.push_back(resolve_point({&policy, "8", {{"mistake", mistake.first}}}, trace.shape()));
  Results results;
  replay_batch(trace.view(), Method::lockstep, points, results);
  ASSERT_EQ(results.by_point.size(), mistakes.size());
  EXPECT_EQ(results.by_point[0].counters,
            replay_point(trace.view(), resolve_point({&find_policy("fifo"), "8"}, trace.shape())).counters);
  for (std::size_t i = 1; i < mistakes.size(); ++i)
    EXPECT_THAT(results.by_point[i].error, ::testing::HasSubstr(mistakes[i].second));
}

// No policy of ours both has its hits counted and keeps the pages with the most in order, but a user's may.
class CountedAndOrdered {
 public:
  explicit CountedAndOrdered(const arcsweep::Setup& setup) : residents_(setup, 1), order_(setup) {}

  static constexpr bool counts_hits = true;
  static constexpr bool needs_recency = true;
  static Mark settled() { return 2; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) {
      Page victim = access.position % 3 == 0 ? order_.pop(ledger) : no_page;
      if (victim == no_page) victim = residents_.oldest(0);
      residents_.remove(victim);
      if (ledger.mark(victim) == 1) {
        ledger.set_mark(victim, 0);
        residents_.push(0, victim);
      } else {
        ledger.evict(victim);
      }
    }
    residents_.push(0, access.page);
    ledger.insert(access);
  }

 private:
  PageLists residents_;
  RecencyOrder order_;
};

TEST(Ledger, HitsCountedInAdvanceAreTakenBackWhenThePolicyLooks) {
  const Policy policy{.name = "counted", .rules = rules<CountedAndOrdered>};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const RandomTrace trace(seed, {.size = 4 + 3 * seed, .runs = seed % 2 == 0, .writes = seed % 5 == 0});
    std::vector<Point> points;
    for (std::uint64_t size = 1; size < 8 + 6 * seed; size += 1 + seed)
      points.push_back(resolve_point({&policy, std::to_string(size)}, trace.shape()));
    Results results;
    replay_batch(trace.view(), Method::lockstep, points, results);
    for (std::size_t i = 0; i < points.size(); ++i) {
      ASSERT_EQ(results.by_point.at(i).error, "");
      EXPECT_EQ(results.by_point.at(i).counters, replay_point(trace.view(), points[i]).counters)
          << seed << ' ' << i;
    }
  }
}

}  // namespace
}  // namespace arcsweep::testing
