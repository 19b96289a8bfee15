// lecar and cacheus. The exponentials are the library's; a last bit of a weight decides one draw in 2^53.
#include <array>
#include <cmath>
#include <tuple>

#include "tests/models/sized.hpp"

namespace model {
namespace {

struct Advised {
  Key key;
  double size;
  double count = 1;
  double time = 0;  // Of its last request; for a ghost, of its eviction.
  bool is_new = false;
  bool demoted = false;
};

class TwoExperts : public SizedModel {
 public:
  using SizedModel::SizedModel;

 protected:
  void punish(std::size_t expert, double amount) {
    weights_[expert] *= std::exp(-amount);
    const double lru = std::clamp(weights_[0] / (weights_[0] + weights_[1]), 0.01, 0.99);
    weights_ = {lru, 1 - lru};
  }

  // Returns the victim.
  Key follow_one(const std::array<Advised, 2>& named) {
    const std::size_t expert = draws.fraction() < weights_[0] ? 0 : 1;
    Advised ghost = named[expert];
    ghost.time = now;
    if (named[0].key != named[1].key && ghost.size <= number("history_size")) {
      while (histories[expert].room() + ghost.size > number("history_size")) histories[expert].take_oldest();
      histories[expert].push_back(ghost);
    }
    evicted.push_back(ghost.key);
    return ghost.key;
  }

  std::array<SizedList<Advised>, 2> histories;

 private:
  std::array<double, 2> weights_{number("lru_weight"), 1 - number("lru_weight")};
};

class Lecar : public TwoExperts {
 public:
  using TwoExperts::TwoExperts;

 private:
  bool holds(Key key) { return objects_.find(key) != nullptr; }

  Outcome serve(Key key, double z) override {
    if (holds(key)) {
      objects_.push_back(objects_.take(key));
      ++objects_.back().count;
      return Outcome::hit;
    }
    Advised object{key, z};
    for (std::size_t expert = 0; expert < 2; ++expert) {
      if (histories[expert].find(key) == nullptr) continue;
      const Advised ghost = histories[expert].take(key);
      const double n = c * (static_cast<double>(objects_.size()) / objects_.room());
      punish(expert, number("learning_rate") * std::pow(number("discount"), (now - ghost.time) / n));
      object.count = ghost.count + 1;
    }
    while (objects_.room() + z > c) {
      const auto rank = [](const Advised& one) { return std::pair(one.count, one.key); };
      objects_.take(follow_one({objects_.front(), *std::ranges::min_element(objects_, {}, rank)}));
    }
    objects_.push_back(object);
    return Outcome::insertion;
  }

  SizedList<Advised> objects_;  // The least recent first.
};

class Cacheus : public TwoExperts {
 public:
  using TwoExperts::TwoExperts;

  [[nodiscard]] std::optional<double> target() const override { return sr_target_; }

 private:
  bool holds(Key key) { return r_.find(key) != nullptr || sr_.find(key) != nullptr; }

  Outcome serve(Key key, double z) override {
    ++requests_;
    if (held() > 0 && requests_ >= n()) end_period();
    if (!holds(key)) {
      miss({.key = key, .size = z, .time = now});
      return Outcome::insertion;
    }
    ++hits_;
    const Advised* in_sr = sr_.find(key);
    if (in_sr != nullptr && in_sr->demoted)
      sr_target_ = c - grown(c - sr_target_, in_sr->size, new_ghosts(), demoted());
    Advised object = in_sr != nullptr ? sr_.take(key) : r_.take(key);
    while (in_sr != nullptr && !r_.empty() && r_.room() + object.size > c - sr_target_) demote();
    ++object.count;
    object.time = now;
    object.demoted = false;
    r_.push_back(object);
    return Outcome::hit;
  }

  void miss(Advised object) {
    const double z = object.size;
    object.is_new = true;
    for (std::size_t expert = 0; expert < 2; ++expert) {
      if (histories[expert].find(object.key) == nullptr) continue;
      const Advised ghost = histories[expert].take(object.key);
      if (expert == 0 && ghost.is_new) sr_target_ = grown(sr_target_, ghost.size, demoted(), new_ghosts());
      punish(expert, rate_);
      object.count = ghost.count;
      object.is_new = false;
    }
    const bool fits_r = sr_.empty() && r_.room() + z <= c - sr_target_;
    filling_ = filling_ && (fits_r || (sr_.room() + z <= sr_target_ && held() + z <= c));
    if (filling_) {
      object.is_new = false;
      (fits_r ? r_ : sr_).push_back(object);
      return;
    }
    while (held() + z > c) {
      std::vector<Advised> all = r_;
      all.insert(all.end(), sr_.begin(), sr_.end());
      const auto rank = [](const Advised& one) { return std::pair(one.count, -one.time); };
      const Key victim =
          follow_one({(sr_.empty() ? r_ : sr_).front(), *std::ranges::min_element(all, {}, rank)});
      (r_.find(victim) != nullptr ? r_ : sr_).take(victim);
    }
    (object.is_new ? sr_ : r_).push_back(object);
    while (!r_.empty() && r_.room() >= c - sr_target_) demote();
  }

  void demote() {
    sr_.push_back(r_.take_oldest());
    sr_.back().demoted = true;
  }

  [[nodiscard]] double held() const { return r_.room() + sr_.room(); }
  [[nodiscard]] double n() const { return c * (static_cast<double>(r_.size() + sr_.size()) / held()); }

  [[nodiscard]] double demoted() const {
    double sum = 0;
    for (const Advised& object : sr_) sum += object.demoted ? object.size : 0;
    return sum;
  }

  [[nodiscard]] double new_ghosts() const {
    double sum = 0;
    for (const Advised& ghost : histories[0]) sum += ghost.is_new ? ghost.size : 0;
    return sum;
  }

  [[nodiscard]] double grown(double target, double size, double a, double b) const {
    const double step = std::max(1.0, std::floor(a / std::max(size, b) + 0.5));
    return std::max(target, std::min(c - size, target + size * step));
  }

  void end_period() {
    if (start_ == 0) start_ = rate_ = std::sqrt(2 * std::log(2.0) / n());
    const auto thousandths = [](double x) { return std::floor(x * 1000 + 0.5); };
    const double ratio = thousandths(hits_ / requests_);
    const double dh = ratio - ratio_;
    const double dr = thousandths(rate_) - thousandths(rate_before_);
    rate_before_ = rate_;
    if (dh * dr != 0) {
      set_rate(rate_ + (dh * dr > 0 ? 1 : -1) * (rate_ * (std::abs(dr) / 1000)));
      bad_ = falling_ = 0;
    } else if (dh < 0 || (ratio == 0 && ratio_ == 0)) {
      ++bad_;
      falling_ += dh < 0 ? 1 : 0;
      if (bad_ >= 10 || (dh < 0 && falling_ >= 10)) {
        (bad_ >= 10 ? bad_ : falling_) = 0;
        set_rate(start_);
      } else if (dh < 0 && rate_ >= 1) {
        rate_ = 0.9;
      } else if (dh < 0) {
        set_rate(rate_ <= 0.001 ? 0.005 : rate_ * (draws.from(2) == 0 ? 1.25 : 0.75));
      }
    }
    ratio_ = ratio;
    hits_ = requests_ = 0;
  }

  void set_rate(double rate) { rate_ = std::clamp(rate, 0.001, 1.0); }

  SizedList<Advised> r_, sr_;
  double sr_target_ = number("sr_init");
  bool filling_ = true;
  double start_ = number("learning_rate"), rate_ = start_, rate_before_ = 0;
  double hits_ = 0, requests_ = 0, ratio_ = 0;
  int bad_ = 0, falling_ = 0;
};

const Registration<Lecar> lecar("lecar");
const Registration<Cacheus> cacheus("cacheus");

}  // namespace
}  // namespace model
