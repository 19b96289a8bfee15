// Hyperbolic caching. A. Blankstein, S. Sen and M. J. Freedman, "Hyperbolic Caching: Flexible Caching for Web
// Applications", USENIX ATC 2017. Priorities fall at different rates, so no order lasts: victims are sampled.
#include <optional>

#include <arcsweep/policy.hpp>

#include "core/policies/sampled/residents.hpp"

namespace arcsweep {
namespace {

class Hyperbolic {
 public:
  struct Object {
    Page page;
    double count;
    double entered;
    double weight;  // Its size, or 1.
  };

  explicit Hyperbolic(const Setup& setup)
      : samples_(setup.settings.whole("samples")),
        leeway_(setup.settings.number("leeway")),
        by_size_(setup.settings.flag("by_size")),
        random_(setup.settings.whole("seed")),
        residents_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    if (ledger.holds(access.page)) {
      ++residents_[access.page].count;
      return ledger.hit(access);
    }
    const auto now = static_cast<double>(access.position);
    const auto priority = [now](const Object& object) {
      return object.count / ((now - object.entered) * object.weight);
    };
    while (!ledger.fits(access)) {
      const auto victim = residents_.lowest(samples_, random_, priority);
      evicted_priority_ = victim.rank;
      ledger.evict(victim.object->page);
      residents_.remove(*victim.object);
    }
    const double weight = by_size_ ? static_cast<double>(access.size) : 1;
    // One request says little of an object, so it starts out partly as an object that is about to go.
    const double count = evicted_priority_ ? leeway_ + (1 - leeway_) * (*evicted_priority_ * weight) : 1;
    residents_.add({access.page, count, now, weight});
    ledger.insert(access);
  }

 private:
  std::uint64_t samples_;
  double leeway_;
  bool by_size_;
  Random random_;
  Residents<Object> residents_;
  std::optional<double> evicted_priority_;
};

}  // namespace

Policy hyperbolic_policy() {
  return {
      .name = "hyperbolic",
      .summary = "Evicts the sampled object with the fewest requests for its time in the cache",
      .parameters = {{"samples", Kind::integer, "64", "Candidates drawn for each eviction", "1", "65536"},
                     {"leeway", Kind::real, "0.1",
                      "Share of a new object's count that is 1; the rest is the last victim's priority", "0",
                      "1"},
                     {"by_size", Kind::flag, "false", "Whether a priority is divided by the object's size"},
                     {"seed", Kind::integer, "1", "Seed of the draws"}},
      .units = Units::objects_or_bytes,
      .rules = rules<Hyperbolic>,
      .demand = per_access_demand<240, Residents<Hyperbolic::Object>::bytes_per_page>};
}

}  // namespace arcsweep
