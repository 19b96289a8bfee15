#include <algorithm>
#include <cmath>

#include "tests/models/model.hpp"

namespace model {
namespace {

class Fbr : public Model {
 public:
  explicit Fbr(const Config& config) : config_(config) {}

  Step access(const Request& request) override {
    Step step{Outcome::insertion};
    Block block{request.key, 1};
    const auto found = std::find_if(stack_.begin(), stack_.end(),
                                    [&](const Block& other) { return other.key == block.key; });
    if (found != stack_.end()) {
      step.outcome = Outcome::hit;
      const bool in_new_section =
          static_cast<double>(found - stack_.begin()) < config_.numbers["new_section"];
      block.count = found->count + (in_new_section ? 0 : 1);
      stack_.erase(found);
    } else if (stack_.size() == config_.c) {
      step.evicted.push_back(replace());
    }
    stack_.insert(stack_.begin(), block);

    double sum = 0;
    for (const Block& each : stack_) sum += each.count;
    if (sum > config_.numbers["a_max"] * static_cast<double>(stack_.size())) {
      for (Block& each : stack_) each.count = std::ceil(each.count / 2);
    }
    return step;
  }

 private:
  struct Block {
    Key key;
    double count;
  };

  Key replace() {
    const auto old_section = static_cast<std::ptrdiff_t>(config_.numbers["old_section"]);
    auto victim = stack_.end() - 1;
    for (std::ptrdiff_t up = 1; up <= old_section; ++up) {
      if ((stack_.end() - up)->count < victim->count) victim = stack_.end() - up;
    }
    if (victim->count > config_.numbers["c_max"]) victim = stack_.end() - 1;
    const Key key = victim->key;
    stack_.erase(victim);
    return key;
  }

  Config config_;
  std::vector<Block> stack_;  // The most recent first.
};

const Registration<Fbr> fbr("fbr");

}  // namespace
}  // namespace model
