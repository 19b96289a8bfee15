// Greedy-Dual-Size-Frequency. L. Cherkasova, "Improving WWW Proxies Performance with
// Greedy-Dual-Size-Frequency Caching Policy", HP Laboratories, 1998. L rises with each eviction, so an object
// that is not requested again falls behind however small or frequent it was.
#include <utility>

#include <arcsweep/policy.hpp>

#include "core/parts/rising_heap.hpp"

namespace arcsweep {
namespace {

class Gdsf {
 public:
  using Rank = std::pair<double, Position>;  // The priority, and the latest request.

  struct Object {
    Rank rank;
    double count = 0;
  };

  explicit Gdsf(const Setup& setup) : objects_(setup), heap_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const bool hit = ledger.holds(access.page);
    Object& object = objects_[access.page];
    object.count = hit ? object.count + 1 : 1;
    object.rank = {l_ + object.count * 1e6 / static_cast<double>(access.size), access.position};
    if (hit) return ledger.hit(access);
    heap_.push(access.page, object.rank);
    ledger.insert(access);
    while (ledger.used() > ledger.capacity()) {
      const Page victim = heap_.least([this](Page page) { return objects_[page].rank; });
      l_ = objects_[victim].rank.first;
      heap_.remove(victim);
      ledger.evict(victim);
    }
  }

 private:
  double l_ = 0;
  PageArray<Object> objects_;
  RisingHeap<Rank> heap_;
};

}  // namespace

Policy gdsf_policy() {
  return {.name = "gdsf",
          .summary = "Greedy-Dual-Size-Frequency: keeps what is small, frequent and recent",
          .units = Units::objects_or_bytes,
          .rules = rules<Gdsf>,
          .demand = per_access_demand<60, sizeof(Gdsf::Object) + RisingHeap<Gdsf::Rank>::bytes_per_page>};
}

}  // namespace arcsweep
