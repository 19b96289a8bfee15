// FIFO. Pages leave in the order in which they came.
//
// This file serves caches sized in bytes, and those behind an admission. fifo_stamps.cpp gives the same
// counts faster for all others.
#include <arcsweep/policy.hpp>

#include "core/policies/queues/fifo_stamps.hpp"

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
          .demand = per_access_demand<15, PageQueue::bytes_per_page>,
          .shortcut = &fifo_by_stamps};
}

}  // namespace arcsweep
