#include <set>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class Lirs : public Model {
 public:
  explicit Lirs(const Config& config)
      : c_(static_cast<double>(config.c)),
        l_lirs_(c_ - config.numbers.at("hir")),
        stack_size_(config.numbers.at("stack_size")) {}

  Step access(const Request& request) override {
    const Key x = request.key;
    const auto z = static_cast<double>(request.size);
    const bool resident = lir_.contains(x) || q_.has(x);
    const bool becomes_lir =
        lir_.contains(x) || sizes_.room(lir_) + z <= l_lirs_ || (s_.has(x) && z <= l_lirs_);
    if (!resident && !becomes_lir && z > c_ - l_lirs_) return {Outcome::bypass};
    Step step{resident ? Outcome::hit : Outcome::insertion};
    while (!resident && sizes_.room(lir_, q_) + z > c_) {
      if (q_.empty()) demote_bottom();
      step.evicted.push_back(q_.take_oldest());
    }

    q_.take(x);
    s_.take(x);
    s_.push_back(x);
    sizes_.set(x, request.size);
    if (becomes_lir) {
      lir_.insert(x);
    } else {
      q_.push_back(x);
    }
    while (sizes_.room(lir_) > l_lirs_) demote_bottom();
    prune();
    while (stack_size_ > 0 && sizes_.room(s_) > stack_size_) {
      s_.erase(std::find_if(s_.begin(), s_.end(), [&](Key block) { return !lir_.contains(block); }));
    }
    return step;
  }

 private:
  void prune() {
    while (!s_.empty() && !lir_.contains(s_.front())) s_.pop_front();
  }

  void demote_bottom() {
    prune();
    q_.push_back(s_.take_oldest());
    lir_.erase(q_.back());
  }

  double c_;
  double l_lirs_;
  double stack_size_;
  Sizes sizes_;
  Pages s_, q_;
  std::set<Key> lir_;
};

const Registration<Lirs> lirs("lirs");

}  // namespace
}  // namespace model
