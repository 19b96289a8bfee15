// 2Q, the full version. T. Johnson and D. Shasha, "2Q: A Low Overhead High Performance Buffer Management
// Replacement Algorithm", VLDB 1994. A1in is a FIFO queue of new pages, A1out its ghosts, Am an LRU list.
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class TwoQueues {
 public:
  explicit TwoQueues(const Setup& setup)
      : kin_(setup.settings.whole("kin")),
        a1in_(setup),
        a1out_(setup, setup.settings.whole("kout")),
        am_(setup) {}

  // No hit changes a mark, since none is below that of Am. So `access` sees only misses.
  static constexpr bool counts_hits = true;
  static constexpr bool needs_recency = true;
  static Mark settled() { return in_am; }

  void access(const Access& access, Ledger& ledger) {
    const bool in_a1out = a1out_.contains(access.page);
    if (in_a1out) a1out_.remove(access.page);
    while (!ledger.fits(access)) reclaim(ledger);
    ledger.insert(access);
    if (in_a1out) return;
    ledger.set_mark(access.page, in_a1in);
    a1in_.push(access.page);
  }

 private:
  static constexpr Mark in_am = 0;
  static constexpr Mark in_a1in = 1;

  void reclaim(Ledger& ledger) {
    if (a1in_.size() <= kin_ && a1in_.size() < ledger.used()) return ledger.evict(am_.pop(ledger));
    const Page page = a1in_.pop();
    ledger.evict(page);
    a1out_.push(page, ledger);
  }

  std::uint64_t kin_;
  PageQueue a1in_;
  GhostQueue a1out_;
  RecencyOrder am_;
};

void check_two_queues(Settings& settings, const Scale& /*scale*/) {
  give_one_page(settings, "kin");
  give_one_page(settings, "kout");
}

Demand two_queues_demand(const Settings& settings, const Scale& scale) {
  return {22 * static_cast<double>(scale.trace.accesses),
          PageQueue::bytes(scale) + GhostQueue::bytes(scale, settings.whole("kout"))};
}

}  // namespace

Policy two_queues_policy() {
  return {
      .name = "2q",
      .summary = "New pages pass through a FIFO queue; those that return soon after join an LRU list",
      .parameters = {{"kin", Kind::pages, "0.3c", "Target size of A1in, the queue of new pages", "0", "c"},
                     {"kout", Kind::pages, "0.5c", "Size of A1out, its ghosts"}},
      .units = Units::objects_or_bytes,
      .rules = rules<TwoQueues>,
      .demand = two_queues_demand,
      .check = check_two_queues};
}

}  // namespace arcsweep
