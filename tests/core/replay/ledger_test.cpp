#include <arcsweep/policy.hpp>
#include <gmock/gmock.h>

#include "core/replay/batch.hpp"
#include "tests/support/random_trace.hpp"

namespace arcsweep::testing {
namespace {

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
  struct Results final : BatchHost {
    void finish(std::size_t index, Result result) override { by_point[index] = std::move(result); }
    std::map<std::size_t, Result> by_point;
  } results;
  replay_batch(trace.view(), Method::lockstep, points, results);
  ASSERT_EQ(results.by_point.size(), mistakes.size());
  EXPECT_EQ(results.by_point[0].counters,
            replay_point(trace.view(), resolve_point({&find_policy("fifo"), "8"}, trace.shape())).counters);
  for (std::size_t i = 1; i < mistakes.size(); ++i)
    EXPECT_THAT(results.by_point[i].error, ::testing::HasSubstr(mistakes[i].second));
}

}  // namespace
}  // namespace arcsweep::testing
