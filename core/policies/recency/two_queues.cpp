// 2Q, the full version. T. Johnson and D. Shasha, "2Q: A Low Overhead High Performance Buffer Management
// Replacement Algorithm", VLDB 1994. A1in is a FIFO queue of new pages, A1out its ghosts, Am an LRU list.
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class TwoQueues {
 public:
  explicit TwoQueues(const Setup& setup)
      : kin_(setup.settings.whole("kin")), kout_(setup.settings.whole("kout")), queues_(setup, 3) {}

  void access(const Access& access, Ledger& ledger) {
    const PageLists::List found = queues_.list_of(access.page);
    if (found == am || found == a1in) {
      if (found == am) queues_.move(am, access.page);
      ledger.hit(access);
      return;
    }
    if (found == a1out) queues_.remove(access.page);
    while (!ledger.fits(access)) ledger.evict(reclaim());
    queues_.push(found == a1out ? am : a1in, access.page);
    ledger.insert(access);
  }

 private:
  enum : PageLists::List { a1in, a1out, am };

  Page reclaim() {
    if (queues_.size(a1in) <= kin_ && !queues_.empty(am)) return queues_.pop(am);
    const Page page = queues_.pop(a1in);
    queues_.push(a1out, page);
    while (queues_.size(a1out) > kout_) queues_.pop(a1out);
    return page;
  }

  std::uint64_t kin_;
  std::uint64_t kout_;
  PageLists queues_;
};

void check_two_queues(Settings& settings, const Scale& /*scale*/) {
  give_one_page(settings, "kin");
  give_one_page(settings, "kout");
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
      .demand = per_access_demand<10, PageLists::bytes_per_page>,
      .check = check_two_queues};
}

}  // namespace arcsweep
