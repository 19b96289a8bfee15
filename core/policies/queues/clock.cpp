// CLOCK. F. J. Corbató, "A Paging Experiment with the Multics System", 1968, as Bansal and Modha measure it
// (FAST 2004): a page comes in with its reference bit clear.
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Clock {
 public:
  explicit Clock(const Setup& setup) : circle_(setup) {}

  // A hit marks its page as referenced, so `access` sees only misses.
  static constexpr bool counts_hits = true;
  static Mark settled() { return referenced; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) {
      const Page page = circle_.pop();
      if (ledger.mark(page) == referenced) {
        ledger.set_mark(page, 0);
        circle_.push(page);
      } else {
        ledger.evict(page);
      }
    }
    circle_.push(access.page);
    ledger.insert(access);
  }

 private:
  static constexpr Mark referenced = 1;

  PageQueue circle_;  // The hand points at its oldest page.
};

}  // namespace

Policy clock_policy() {
  return {.name = "clock",
          .summary = "FIFO with a second chance for pages that were hit",
          .units = Units::objects_or_bytes,
          .rules = rules<Clock>,
          .demand = per_access_demand<17, PageQueue::bytes_per_page>};
}

}  // namespace arcsweep
