#include <cmath>
#include <optional>

#include "tests/models/sized.hpp"

namespace model {
namespace {

class Lhd : public SizedModel {
 public:
  explicit Lhd(const Config& config) : SizedModel(config) {
    for (std::size_t k = 0; k < whole("age_classes"); ++k) {
      Class& kind = classes_.emplace_back(std::vector<double>(ages_), std::vector<double>(ages_));
      for (std::size_t a = 0; a < ages_; ++a)
        kind.density.push_back((number("first_density") + static_cast<double>(k)) /
                               static_cast<double>(a + 1));
    }
  }

 private:
  struct Object {
    Key key;
    double size;
    double used = 0;
    std::vector<std::size_t> hit_ages;
    bool explorer = false;
  };
  struct Class {
    Class(std::vector<double> no_hits, std::vector<double> no_evictions)
        : hits(std::move(no_hits)), evictions(std::move(no_evictions)) {}
    std::vector<double> hits, evictions, density;
  };

  [[nodiscard]] std::size_t whole(const char* name) const { return static_cast<std::size_t>(number(name)); }

  bool holds(Key key) { return objects_.find(key) != nullptr; }

  Outcome serve(Key key, double z) override {
    const bool hit = holds(key);
    if (!hit) {
      while (objects_.room() + z > c) evict();
      objects_.push_back({key, z});
    }
    Object& object = *objects_.find(key);
    if (hit) {
      ++class_of(object).hits[age(object)];
      object.hit_ages.push_back(age(object));
    }
    object.used = now;
    object.explorer = false;
    if (draws.from(32) == 0) {
      double exploring = 0;
      for (const Object& other : objects_) exploring += other.explorer ? other.size : 0;
      object.explorer = intervals_ < 50 && exploring < number("explorers");
    } else if (!hit && !suspects_.empty() && rank(object) < victims_mean_) {
      suspects_[suspected_++ % suspects_.size()] = key;
    }
    if (std::fmod(now, number("interval")) == 0) learn();
    return hit ? Outcome::hit : Outcome::insertion;
  }

  [[nodiscard]] std::size_t age(const Object& object) const {
    return std::min(ages_ - 1, static_cast<std::size_t>(std::ldexp(now - object.used, -shift_)));
  }

  Class& class_of(const Object& object) {
    const std::vector<std::size_t>& ages = object.hit_ages;
    if (ages.empty()) return classes_[0];
    const std::size_t sum = ages.back() + (ages.size() > 1 ? ages[ages.size() - 2] : 0);
    std::size_t doublings = 0;
    while (doublings + 1 < classes_.size() && (sum << doublings) < ages_) ++doublings;
    return classes_[doublings];
  }

  double value(const Object& object) { return class_of(object).density[age(object)] / object.size; }

  double rank(const Object& object) {
    if (age(object) == ages_ - 1) return -1;
    return object.explorer ? HUGE_VAL : value(object);
  }

  void evict() {
    std::vector<Object*> candidates(whole(intervals_ < 51 ? "early_samples" : "samples"));
    for (Object*& candidate : candidates) candidate = &objects_[draws.from(objects_.size())];
    for (const std::optional<Key>& suspect : suspects_) {
      if (suspect && holds(*suspect)) candidates.push_back(objects_.find(*suspect));
    }
    Object& victim = **std::ranges::min_element(candidates, {}, [&](Object* one) { return rank(*one); });
    victims_mean_ = 0.9 * victims_mean_ + 0.1 * value(victim);
    ++class_of(victim).evictions[age(victim)];
    evicted.push_back(victim.key);
    std::swap(victim, objects_.back());
    objects_.pop_back();
  }

  void learn() {
    ++intervals_;
    const double decay = number("decay");
    residents_ = residents_ * decay + static_cast<double>(objects_.size());
    weight_ = weight_ * decay + 1;
    int shift = shift_;
    if (intervals_ == 6 || intervals_ == 26) {
      shift = 1;
      while (std::ldexp(number("max_age"), shift) / 100 < residents_ / weight_) ++shift;
      residents_ *= 8;
      weight_ *= 8;
    }
    for (Class& kind : classes_) {
      for (std::vector<double>* counts : {&kind.hits, &kind.evictions}) {
        for (double& count : *counts) count *= decay;
        *counts = rescaled(*counts, shift);
      }
      double hits = 0;
      double events = 0;
      double time = 0;
      for (std::size_t a = ages_; a-- > 0;) {
        hits += kind.hits[a];
        events += kind.hits[a] + kind.evictions[a];
        time += events;
        if (a != ages_ - 1) kind.density[a] = events > 1e-5 ? hits / time : 0;
      }
    }
    shift_ = shift;
  }

  [[nodiscard]] std::vector<double> rescaled(const std::vector<double>& counts, int shift) const {
    const std::size_t last = ages_ - 1;
    std::vector<double> result(ages_);
    result[last] = counts[last];
    for (std::size_t a = 0; a < last; ++a) {
      if (shift >= shift_) {
        result[a >> (shift - shift_)] += counts[a];
      } else {
        result[a] = std::ldexp(counts[a >> (shift_ - shift)], shift - shift_);
        if ((a << (shift_ - shift)) >= last) result[last] += counts[a];
      }
    }
    return result;
  }

  std::size_t ages_ = whole("max_age");
  int shift_ = static_cast<int>(number("age_shift"));
  std::vector<Class> classes_;
  SizedList<Object> objects_;
  std::vector<std::optional<Key>> suspects_ = std::vector<std::optional<Key>>(whole("suspects"));
  std::size_t suspected_ = 0;
  int intervals_ = 0;
  double victims_mean_ = 0, residents_ = 0, weight_ = 0;
};

const Registration<Lhd> lhd("lhd");

}  // namespace
}  // namespace model
