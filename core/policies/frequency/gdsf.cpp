// Greedy-Dual-Size-Frequency. L. Cherkasova, "Improving WWW Proxies Performance with
// Greedy-Dual-Size-Frequency Caching Policy", HP Laboratories, 1998. L rises with each eviction, so an object
// that is not requested again falls behind however small or frequent it was.
#include <bit>

#include <arcsweep/policy.hpp>

#include "core/parts/rising_heap.hpp"

namespace arcsweep {
namespace {

class Gdsf {
 public:
  explicit Gdsf(const Setup& setup) : heap_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const bool hit = ledger.holds(access.page);
    double& count = heap_.extra(access.page);
    count = hit ? count + 1 : 1;
    const double priority = l_ + count * 1e6 / static_cast<double>(access.size);
    // The bits of positive doubles are ordered as their values are.
    heap_.rank(access.page) = {std::bit_cast<std::uint64_t>(priority), access.position};
    if (hit) return ledger.hit(access);
    heap_.push(access.page);
    ledger.insert(access);
    while (ledger.used() > ledger.capacity()) {
      const Page victim = heap_.least();
      l_ = std::bit_cast<double>(heap_.rank(victim).first);
      heap_.remove(victim);
      ledger.evict(victim);
    }
  }

 private:
  double l_ = 0;
  RisingHeap<double> heap_;
};

}  // namespace

Policy gdsf_policy() {
  return {.name = "gdsf",
          .summary = "Greedy-Dual-Size-Frequency: keeps what is small, frequent and recent",
          .units = Units::objects_or_bytes,
          .rules = rules<Gdsf>,
          .demand = per_access_demand<95, RisingHeap<double>::bytes_per_page>};
}

}  // namespace arcsweep
