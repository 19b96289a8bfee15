#include "tests/models/pages.hpp"

namespace model {
namespace {

class Clock : public Model {
 public:
  explicit Clock(const Config& config) : c_(static_cast<double>(config.c)) {}

  Step access(const Request& request) override {
    referenced_[request.key] = circle_.has(request.key);
    if (referenced_[request.key]) return {Outcome::hit};
    Step step{Outcome::insertion};
    sizes_.set(request.key, request.size);
    while (sizes_.room(circle_) + sizes_.of(request.key) > c_) {
      const Key under_hand = circle_.take_oldest();
      if (referenced_[under_hand]) {
        referenced_[under_hand] = false;
        circle_.push_back(under_hand);
      } else {
        step.evicted.push_back(under_hand);
      }
    }
    circle_.push_back(request.key);
    return step;
  }

 private:
  double c_;
  Sizes sizes_;
  Pages circle_;
  std::map<Key, bool> referenced_;
};

const Registration<Clock> clock_model("clock");

}  // namespace
}  // namespace model
