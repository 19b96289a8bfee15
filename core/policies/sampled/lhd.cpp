// Least hit density. N. Beckmann, H. Chen and A. Cidon, "LHD: Improving Cache Hit Rate by Maximizing Hit
// Density", NSDI 2018. The constants that the paper leaves open are those of its authors' simulator.
#include <limits>
#include <utility>
#include <vector>

#include <arcsweep/policy.hpp>

#include "core/policies/sampled/hit_densities.hpp"
#include "core/policies/sampled/residents.hpp"

namespace arcsweep {
namespace {

class Lhd {
 public:
  struct Object {
    Page page;
    std::uint32_t hit_age;  // At its last hit.
    double size;
    Position used;
    std::uint8_t kind = 0;
    bool explorer = false;  // It is kept, to learn what becomes of objects that stay longer.
  };

  explicit Lhd(const Setup& setup)
      : samples_(setup.settings.whole("samples")),
        early_samples_(setup.settings.whole("early_samples")),
        interval_(setup.settings.whole("interval")),
        interval_end_(interval_),
        explorers_limit_(setup.settings.number("explorers")),
        random_(setup.settings.whole("seed")),
        suspects_(setup.settings.whole("suspects"), no_page),
        densities_(setup.settings),
        residents_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    now_ = access.position;
    if (ledger.holds(access.page)) {
      hit(residents_[access.page]);
      ledger.hit(access);
    } else {
      while (!ledger.fits(access)) evict(ledger);
      Object& object = residents_.add({access.page, 0, static_cast<double>(access.size), now_});
      if (!draw_explorer(object) && rank(object) < victims_mean_) suspect(access.page);
      ledger.insert(access);
    }
    if (now_ + 1 == interval_end_) {
      densities_.end_interval(residents_.count());
      interval_end_ += interval_;
    }
  }

 private:
  static constexpr std::uint64_t early_intervals = 50;

  [[nodiscard]] std::uint32_t age(const Object& object) const { return densities_.age(now_ - object.used); }
  [[nodiscard]] double value(const Object& object) const {
    return densities_.density(object.kind, age(object)) / object.size;
  }

  [[nodiscard]] double rank(const Object& object) const {
    if (age(object) == densities_.greatest_age()) return -1;
    return object.explorer ? std::numeric_limits<double>::infinity() : value(object);
  }

  void hit(Object& object) {
    const std::uint32_t hit_age = age(object);
    densities_.count_hit(object.kind, hit_age);
    object.kind = densities_.class_of(hit_age + std::exchange(object.hit_age, hit_age));
    object.used = now_;
    if (std::exchange(object.explorer, false)) explorers_ -= object.size;
    draw_explorer(object);
  }

  // Says whether the object was drawn, even if there is no room for another explorer.
  bool draw_explorer(Object& object) {
    if (random_.below(32) != 0) return false;
    object.explorer = densities_.intervals() < early_intervals && explorers_ < explorers_limit_;
    if (object.explorer) explorers_ += object.size;
    return true;
  }

  // A large newcomer that is worth little must not have to wait until it happens to be sampled.
  void suspect(Page page) {
    if (suspects_.empty()) return;
    suspects_[next_suspect_] = page;
    if (++next_suspect_ == suspects_.size()) next_suspect_ = 0;
  }

  void evict(Ledger& ledger) {
    auto lowest = residents_.lowest(densities_.intervals() > early_intervals ? samples_ : early_samples_,
                                    random_, [this](const Object& object) { return rank(object); });
    for (const Page page : suspects_) {
      if (page != no_page && ledger.holds(page)) lowest.keep_lower(residents_[page], rank(residents_[page]));
    }
    const Object& victim = *lowest.object;
    victims_mean_ = 0.9 * victims_mean_ + 0.1 * value(victim);
    densities_.count_eviction(victim.kind, age(victim));
    if (victim.explorer) explorers_ -= victim.size;
    ledger.evict(victim.page);
    residents_.remove(victim);
  }

  std::uint64_t samples_;
  std::uint64_t early_samples_;
  std::uint64_t interval_;
  Position interval_end_;
  Position now_ = 0;
  double explorers_limit_;
  double explorers_ = 0;
  double victims_mean_ = 0;
  Random random_;
  std::vector<Page> suspects_;
  std::size_t next_suspect_ = 0;
  HitDensities densities_;
  Residents<Object> residents_;
};

Demand lhd_demand(const Settings& settings, const Scale& scale) {
  Demand demand = per_access_demand<95, Residents<Lhd::Object>::bytes_per_page>(settings, scale);
  const auto table_bytes = HitDensities::memory_bytes(settings);
  demand.memory_bytes += table_bytes;
  demand.nanoseconds += static_cast<double>(table_bytes) / 4 *
                        (1 + static_cast<double>(scale.trace.accesses) / settings.number("interval"));
  return demand;
}

}  // namespace

Policy lhd_policy() {
  return {
      .name = "lhd",
      .summary = "Least hit density: learns the hits that each age and class of object earns for its room",
      .parameters =
          {{"samples", Kind::integer, "64", "Candidates drawn for each eviction, after 51 intervals", "1",
            "65536"},
           {"early_samples", Kind::integer, "8", "Candidates drawn for each eviction until then", "1",
            "65536"},
           {"suspects", Kind::integer, "8", "Recent newcomers of low rank that are always candidates", "0",
            "65536"},
           {"explorers", Kind::amount, "0.01c", "Room for objects that are kept in order to learn from them",
            "0", "c"},
           {"interval", Kind::integer, "1048576", "Requests between two updates of the densities", "1"},
           {"decay", Kind::real, "0.9", "Weight that an update leaves to all earlier events", "0", "1"},
           {"age_classes", Kind::integer, "16", "Classes of objects, by their ages at their last two hits",
            "1", "32"},
           {"max_age", Kind::integer, "20000", "Number of ages that are told apart", "2", "1048576"},
           {"age_shift", Kind::integer, "10", "An age is 2 to this power requests, in the first 6 intervals",
            "0", "32"},
           {"first_density", Kind::real, "1",
            "Density of a new object in the first interval; libCacheSim has 17", "0", "1e6"},
           {"seed", Kind::integer, "1", "Seed of the draws"}},
      .units = Units::objects_or_bytes,
      .rules = rules<Lhd>,
      .demand = lhd_demand};
}

}  // namespace arcsweep
