// FIFO. Pages leave in the order in which they came.
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Fifo {
 public:
  explicit Fifo(const Setup& setup) : queue_(setup) {}

  // No page is ever marked, so every hit is settled and `access` sees only misses.
  static Mark settled() { return 0; }

  void access(const Access& access, Ledger& ledger) {
    while (!ledger.fits(access)) ledger.evict(queue_.pop());
    queue_.push(access.page);
    ledger.insert(access);
  }

 private:
  PageQueue queue_;
};

}  // namespace

Policy fifo_policy() {
  return {.name = "fifo",
          .summary = "First in, first out",
          .units = Units::objects_or_bytes,
          .rules = rules<Fifo>,
          .demand = per_access_demand<9, PageQueue::bytes_per_page>};
}

}  // namespace arcsweep
