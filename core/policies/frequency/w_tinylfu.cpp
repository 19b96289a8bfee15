// Window TinyLFU. G. Einziger, R. Friedman and B. Manes, "TinyLFU: A Highly Efficient Cache Admission
// Policy", ACM Transactions on Storage 2017. The adaptive window is from G. Einziger, O. Eytan, R. Friedman
// and B. Manes, "Adaptive Software Cache Management", Middleware 2018.
#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>
#include <vector>

#include <arcsweep/policy.hpp>

#include "core/policies/frequency/frequency_sketch.hpp"

namespace arcsweep {
namespace {

// Keeps moving the window's limit in one direction for as long as the hit ratio does not fall.
class HillClimber {
 public:
  explicit HillClimber(const Settings& settings)
      : period_(settings.number("climb_period")),
        first_step_(settings.number("climb_step")),
        decay_(settings.number("climb_decay")),
        restart_(settings.number("climb_restart")),
        step_(first_step_) {}

  // Counts a request, and says whether it ends a sample.
  bool count(bool hit, double objects) {
    hits_ += hit ? 1 : 0;
    return ++requests_ >= period_ * objects;
  }

  // Ends the sample. A positive move enlarges the window.
  double next_move() {
    const double ratio = std::exchange(hits_, 0) / std::exchange(requests_, 0);
    const double change = ratio - std::exchange(ratio_, ratio);
    if (change < 0) direction_ = -direction_;
    if (std::abs(change) >= restart_) step_ = first_step_;
    return direction_ * std::exchange(step_, step_ * decay_);
  }

 private:
  double period_;
  double first_step_;
  double decay_;
  double restart_;
  double step_;
  double direction_ = -1;
  double hits_ = 0;
  double requests_ = 0;
  double ratio_ = 0;
};

class WTinyLfu {
 public:
  explicit WTinyLfu(const Setup& setup)
      : window_limit_(setup.settings.number("window")),
        protected_limit_(setup.settings.number("protected_share") *
                         (static_cast<double>(setup.size) - window_limit_)),
        counters_per_object_(setup.settings.number("sketch_counters")),
        sketch_period_(setup.settings.number("sketch_period")),
        adaptive_(setup.settings.flag("adaptive")),
        lists_(setup, 3),
        hashes_(setup),
        sketch_(counters_per_object_),
        climber_(setup.settings) {
    const std::uint64_t salt = Random(setup.settings.whole("seed")).next();
    for (Page page = 0; page < setup.trace.footprint; ++page)
      hashes_[page] = Random(setup.keys()[page] ^ salt).next();
  }

  void access(const Access& access, Ledger& ledger) {
    sketch_.add(hashes_[access.page], sketch_period_ * static_cast<double>(most_objects_));
    const bool hit = ledger.holds(access.page);
    if (hit) {
      lists_.move(lists_.list_of(access.page) == window ? window : protected_list, access.page);
      pass_to_probation(protected_list, protected_limit_);
      ledger.hit(access);
    } else {
      static_cast<double>(access.size) <= window_limit_ ? enter_window(access, ledger)
                                                        : skip_window(access, ledger);
      if (objects_ > most_objects_) grow();
    }
    if (adaptive_ && filled_ && climber_.count(hit, static_cast<double>(most_objects_))) climb();
  }

  [[nodiscard]] double target() const { return window_limit_; }

 private:
  enum : PageLists::List { window, probation, protected_list };

  [[nodiscard]] bool over(PageLists::List list, double limit) const {
    return static_cast<double>(lists_.size(list)) > limit;
  }

  void pass_to_probation(PageLists::List list, double limit) {
    while (over(list, limit)) lists_.push(probation, lists_.pop(list));
  }

  void enter_window(const Access& access, Ledger& ledger) {
    lists_.push(window, access.page);
    ledger.insert(access);
    ++objects_;
    candidates_.clear();
    while (over(window, window_limit_)) candidates_.push_back(lists_.pop(window));
    for (const Page candidate : candidates_) {
      if (!compete(candidate, ledger)) evict(candidate, ledger);
    }
    while (ledger.used() > ledger.capacity()) evict(lists_.pop(victims()), ledger);
  }

  void skip_window(const Access& access, Ledger& ledger) {
    if (lists_.size(window) + access.size <= ledger.capacity() && compete(access.page, ledger)) {
      ledger.insert(access);
      ++objects_;
    } else {
      ledger.bypass(access);
      filled_ = true;
    }
  }

  [[nodiscard]] PageLists::List victims() const {
    return lists_.empty(probation) ? protected_list : probation;
  }

  // A candidate that wins its room enters probation.
  bool compete(Page candidate, Ledger& ledger) {
    const std::uint64_t others = ledger.capacity() - ledger.size_of(candidate);
    while (lists_.size(window) + lists_.size(probation) + lists_.size(protected_list) > others) {
      const Page victim = lists_.oldest(victims());
      if (victim == no_page || frequency(candidate) <= frequency(victim)) return false;
      evict(lists_.pop(victims()), ledger);
    }
    lists_.push(probation, candidate);
    return true;
  }

  void evict(Page page, Ledger& ledger) {
    ledger.evict(page);
    --objects_;
    filled_ = true;
  }

  [[nodiscard]] unsigned frequency(Page page) const { return sketch_.frequency(hashes_[page]); }

  // How many objects a cache of bytes holds is not known in advance, so the sketch grows with them.
  [[gnu::noinline]] void grow() {
    if (std::bit_ceil(std::exchange(most_objects_, objects_)) >= objects_) return;
    FrequencySketch larger(counters_per_object_ * static_cast<double>(std::bit_ceil(objects_)));
    for (const PageLists::List list : {window, probation, protected_list}) {
      for (Page page = lists_.oldest(list); page != no_page; page = lists_.newer(page))
        larger.inherit(hashes_[page], frequency(page));
    }
    sketch_ = std::move(larger);
  }

  [[gnu::noinline]] void climb() {
    const double move = std::clamp(climber_.next_move(), -window_limit_, protected_limit_);
    window_limit_ += move;
    protected_limit_ -= move;
    pass_to_probation(protected_list, protected_limit_);
    pass_to_probation(window, window_limit_);
  }

  double window_limit_;
  double protected_limit_;
  double counters_per_object_;
  double sketch_period_;
  bool adaptive_;
  bool filled_ = false;
  std::uint64_t objects_ = 0;
  std::uint64_t most_objects_ = 1;
  PageLists lists_;
  PageArray<std::uint64_t> hashes_;
  std::vector<Page> candidates_;
  FrequencySketch sketch_;
  HillClimber climber_;
};

Demand w_tinylfu_demand(const Settings& settings, const Scale& scale) {
  Demand demand = per_access_demand<65, PageLists::bytes_per_page + 8>(settings, scale);
  // The last two sketches, while one takes over from the other.
  const auto objects = static_cast<double>(std::bit_ceil(std::min(scale.size, scale.trace.footprint)));
  demand.memory_bytes += static_cast<std::uint64_t>(0.75 * objects * settings.number("sketch_counters"));
  return demand;
}

void check_w_tinylfu(Settings& settings, const Scale& /*scale*/) { give_one_page(settings, "window"); }

Parameter of_climber(Parameter parameter) {
  parameter.switched_by = "adaptive";
  return parameter;
}

}  // namespace

Policy w_tinylfu_policy() {
  return {.name = "w-tinylfu",
          .summary = "An LRU window, and a main cache that admits only what is more frequent than its victim",
          .parameters = {{"window", Kind::pages, "0.01c", "Size of the window; with adaptive, its first size",
                          "0", "c"},
                         {"protected_share", Kind::real, "0.8",
                          "Share of the main cache for objects that were hit there", "0", "1"},
                         {"sketch_counters", Kind::real, "16",
                          "Counters of 4 bits in the sketch, for each object in the cache", "0.01", "1024"},
                         {"sketch_period", Kind::real, "10",
                          "Additions between two halvings of the sketch, for each object in the cache", "1"},
                         {"adaptive", Kind::flag, "false",
                          "Whether the window's size climbs towards a better hit ratio"},
                         of_climber({"climb_period", Kind::real, "10",
                                     "Requests between two moves, for each object in the cache", "0.01"}),
                         of_climber({"climb_step", Kind::amount, "c/16", "Size of the first move", "0", "c"}),
                         of_climber({"climb_decay", Kind::real, "0.98",
                                     "Size of each move over that of the one before", "0", "1"}),
                         of_climber({"climb_restart", Kind::real, "0.05",
                                     "A change of the hit ratio that restores the first step", "0", "1"}),
                         {"seed", Kind::integer, "1", "Seed of the sketch's hash"}},
          .units = Units::objects_or_bytes,
          .needs_keys = true,
          .rules = rules<WTinyLfu>,
          .demand = w_tinylfu_demand,
          .check = check_w_tinylfu};
}

}  // namespace arcsweep
