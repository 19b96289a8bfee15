#include <array>
#include <cmath>

#include "tests/models/sized.hpp"

namespace model {
namespace {

class WTinyLfu : public SizedModel {
 public:
  using SizedModel::SizedModel;

  [[nodiscard]] std::optional<double> target() const override { return window_limit_; }

 private:
  struct Object {
    Key key;
    double size;
  };

  bool holds(Key key) {
    return window_.find(key) != nullptr || probation_.find(key) != nullptr || protected_.find(key) != nullptr;
  }

  Outcome serve(Key key, double z) override {
    count(key);
    Outcome outcome = Outcome::hit;
    if (window_.find(key) != nullptr) {
      window_.push_back(window_.take(key));
    } else if (holds(key)) {
      protected_.push_back(probation_.find(key) != nullptr ? probation_.take(key) : protected_.take(key));
      while (protected_.room() > protected_limit_) probation_.push_back(protected_.take_oldest());
    } else if (z > window_limit_) {
      outcome = window_.room() + z <= c && compete({key, z}) ? Outcome::insertion : Outcome::bypass;
    } else {
      outcome = Outcome::insertion;
      window_.push_back({key, z});
      std::vector<Object> candidates;
      while (window_.room() > window_limit_) candidates.push_back(window_.take_oldest());
      for (const Object& candidate : candidates) {
        if (!compete(candidate)) evicted.push_back(candidate.key);
      }
      while (held() > c) evicted.push_back(victims().take_oldest().key);
    }
    grow();
    climbing_ = climbing_ || !evicted.empty() || outcome == Outcome::bypass;
    if (climbing_ && is("adaptive", "true")) climb(outcome == Outcome::hit);
    return outcome;
  }

  [[nodiscard]] double held() const { return window_.room() + probation_.room() + protected_.room(); }
  SizedList<Object>& victims() { return probation_.empty() ? protected_ : probation_; }

  bool compete(const Object& candidate) {
    while (held() + candidate.size > c) {
      if (victims().empty() || frequency(candidate.key) <= frequency(victims().front().key)) return false;
      evicted.push_back(victims().take_oldest().key);
    }
    probation_.push_back(candidate);
    return true;
  }

  [[nodiscard]] double blocks() const {
    return std::max(1.0, std::floor(number("sketch_counters") * planned_ / 128));
  }

  std::array<int*, 4> counters(Key key) {
    Draws generator{key ^ split_mix(draws.seed, 1)};
    const std::size_t block = generator.from(static_cast<std::size_t>(blocks()));
    std::uint64_t digits = split_mix(generator.seed, 1);
    std::array<int*, 4> found{};
    for (std::size_t row = 0; row < 4; ++row, digits /= 32)
      found[row] = &rows_[row][32 * block + digits % 32];
    return found;
  }

  int frequency(Key key) {
    int least = 15;
    for (const int* counter : counters(key)) least = std::min(least, *counter);
    return least;
  }

  void count(Key key) {
    if (frequency(key) < 15) ++additions_;
    for (int* counter : counters(key)) *counter = std::min(15, *counter + 1);
    if (additions_ < number("sketch_period") * n_ && additions_ < 256 * blocks()) return;
    additions_ = std::floor(additions_ / 2);
    for (auto& row : rows_) {
      for (auto& [place, counter] : row) counter /= 2;
    }
  }

  void grow() {
    n_ = std::max(n_, static_cast<double>(window_.size() + probation_.size() + protected_.size()));
    if (n_ <= planned_) return;
    std::map<Key, int> known;
    for (const auto* list : {&window_, &probation_, &protected_}) {
      for (const Object& object : *list) known[object.key] = frequency(object.key);
    }
    while (planned_ < n_) planned_ *= 2;
    rows_ = {};
    additions_ = 0;
    for (const auto& [key, old] : known) {
      for (int* counter : counters(key)) *counter = std::max(*counter, old);
      additions_ += old;
    }
  }

  void climb(bool hit) {
    hits_ += hit ? 1 : 0;
    if (++requests_ < number("climb_period") * n_) return;
    const double ratio = hits_ / requests_;
    if (ratio < ratio_) direction_ = -direction_;
    if (std::abs(ratio - ratio_) >= number("climb_restart")) step_ = number("climb_step");
    const double move = direction_ * std::min(step_, direction_ > 0 ? protected_limit_ : window_limit_);
    window_limit_ += move;
    protected_limit_ -= move;
    while (protected_.room() > protected_limit_) probation_.push_back(protected_.take_oldest());
    while (window_.room() > window_limit_) probation_.push_back(window_.take_oldest());
    step_ *= number("climb_decay");
    ratio_ = ratio;
    hits_ = requests_ = 0;
  }

  SizedList<Object> window_, probation_, protected_;
  double window_limit_ = number("window");
  double protected_limit_ = number("protected_share") * (c - window_limit_);
  std::array<std::map<std::size_t, int>, 4> rows_;
  double n_ = 1, planned_ = 1, additions_ = 0;
  bool climbing_ = false;
  double hits_ = 0, requests_ = 0, ratio_ = 0, direction_ = -1, step_ = number("climb_step");
};

const Registration<WTinyLfu> w_tinylfu("w-tinylfu");

}  // namespace
}  // namespace model
