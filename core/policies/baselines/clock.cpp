// CLOCK. F. J. Corbató, "A Paging Experiment with the Multics System", 1968, as Bansal and Modha measure it
// (FAST 2004): a page comes in with its reference bit clear.
#include "core/policies/baselines/page_queue.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {
namespace {

class Clock {
 public:
  explicit Clock(const Setup& setup) : c_(setup.size), circle_(setup), marks_(setup.trace.shape.footprint) {}

  void access(const Access& access, Ledger& ledger) {
    if (marks_[access.page] != Mark::absent) {
      marks_[access.page] = Mark::referenced;
      ledger.hit(access);
      return;
    }
    if (circle_.size() == c_) ledger.evict(replace());
    circle_.push(access.page);
    marks_[access.page] = Mark::resident;
    ledger.insert(access);
  }

 private:
  enum class Mark : std::uint8_t { absent, resident, referenced };

  Page replace() {
    Page page = circle_.pop();
    for (; marks_[page] == Mark::referenced; page = circle_.pop()) {
      marks_[page] = Mark::resident;
      circle_.push(page);
    }
    marks_[page] = Mark::absent;
    return page;
  }

  std::uint64_t c_;
  PageQueue circle_;  // The hand points at its oldest page.
  std::vector<Mark> marks_;
};

}  // namespace

Policy clock_policy() {
  return {.name = "clock",
          .summary = "FIFO with a second chance for pages that were hit",
          .make = make_per_access<Clock>,
          .demand = per_access_demand<4, PageQueue::bytes_per_page + 1>};
}

}  // namespace arcsweep
