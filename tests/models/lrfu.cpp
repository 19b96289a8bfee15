#include <cmath>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class Lrfu : public Model {
 public:
  explicit Lrfu(const Config& config)
      : c_(config.c), lambda_(config.numbers.at("lambda")), correlated_(config.numbers.at("correlated")) {}

  Step access(const Request& request) override {
    weights_.push_back(std::pow(0.5L, lambda_ * static_cast<long double>(time_)));
    ++time_;
    Step step{cache_.take(request.key) ? Outcome::hit : Outcome::insertion};
    if (cache_.size() == c_) {
      std::vector<long double> values;
      for (const Key block : cache_) values.push_back(crf(block));
      step.evicted.push_back(cache_[std::min_element(values.begin(), values.end()) - values.begin()]);
      cache_.take(step.evicted[0]);
    }
    cache_.push_back(request.key);
    std::vector<std::size_t>& times = references_[request.key];
    if (!times.empty() && static_cast<double>(time_ - times.back()) <= correlated_) times.pop_back();
    times.push_back(time_);
    return step;
  }

 private:
  // The whole sum of the definition, where the product keeps a running logarithm.
  long double crf(Key block) {
    long double sum = 0;
    for (const std::size_t time : references_[block]) sum += weights_.at(time_ - time);
    return sum;
  }

  std::uint64_t c_;
  long double lambda_;
  double correlated_;
  Pages cache_;
  std::map<Key, std::vector<std::size_t>> references_;  // Of correlated ones, only the last.
  std::vector<long double> weights_;                    // F(x)
  std::size_t time_ = 0;
};

const Registration<Lrfu> lrfu("lrfu");

}  // namespace
}  // namespace model
