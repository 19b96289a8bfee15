#include "tests/models/pages.hpp"

namespace model {
namespace {

class TwoQueues : public Model {
 public:
  explicit TwoQueues(const Config& config) : config_(config) {}

  Step access(const Request& request) override {
    const Key x = request.key;
    if (am_.take(x)) {
      am_.push_back(x);
      return {Outcome::hit};
    }
    if (a1in_.has(x)) return {Outcome::hit};
    Pages& destination = a1out_.take(x) ? am_ : a1in_;
    Step step{Outcome::insertion};
    sizes_.set(x, request.size);
    while (sizes_.room(a1in_, am_) + sizes_.of(x) > static_cast<double>(config_.c))
      step.evicted.push_back(reclaim());
    destination.push_back(x);
    return step;
  }

 private:
  Key reclaim() {
    if (sizes_.room(a1in_) > config_.numbers["kin"] || am_.empty()) {
      const Key y = a1in_.take_oldest();
      if (sizes_.of(y) <= config_.numbers["kout"]) a1out_.push_back(y);
      while (sizes_.room(a1out_) > config_.numbers["kout"]) a1out_.pop_front();
      return y;
    }
    return am_.take_oldest();
  }

  Sizes sizes_;
  Config config_;
  Pages a1in_, a1out_, am_;
};

const Registration<TwoQueues> two_queues("2q");

}  // namespace
}  // namespace model
