// SIEVE. Y. Zhang, J. Yang, Y. Yue, Y. Vigfusson and K. V. Rashmi, "SIEVE is Simpler than LRU", NSDI 2024.
//
// The paper's one queue is cut in two at the hand, so that no object leaves from the middle.
#include <utility>

#include "core/policies/baselines/page_queue.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {
namespace {

class Sieve {
 public:
  explicit Sieve(const Setup& setup)
      : c_(setup.size), passed_(setup), ahead_(setup), marks_(setup.trace.shape.footprint) {}

  void access(const Access& access, Ledger& ledger) {
    if (marks_[access.page] != Mark::absent) {
      marks_[access.page] = Mark::visited;
      ledger.hit(access);
      return;
    }
    if (passed_.size() + ahead_.size() == c_) ledger.evict(sift());
    ahead_.push(access.page);
    marks_[access.page] = Mark::resident;
    ledger.insert(access);
  }

 private:
  enum class Mark : std::uint8_t { absent, resident, visited };

  Page sift() {
    while (true) {
      const Page page = ahead_.pop();
      const bool visited = marks_[page] == Mark::visited;
      marks_[page] = visited ? Mark::resident : Mark::absent;
      if (visited) passed_.push(page);
      if (ahead_.empty()) std::swap(ahead_, passed_);  // Past the head, the hand returns to the tail.
      if (!visited) return page;
    }
  }

  std::uint64_t c_;
  PageQueue passed_;  // From the tail up to the hand.
  PageQueue ahead_;   // From the hand to the head.
  std::vector<Mark> marks_;
};

}  // namespace

Policy sieve_policy() {
  return {.name = "sieve",
          .summary = "CLOCK whose survivors keep their places, so that new pages are sifted out early",
          .make = make_per_access<Sieve>,
          .demand = per_access_demand<4, 2 * PageQueue::bytes_per_page + 1>};
}

}  // namespace arcsweep
