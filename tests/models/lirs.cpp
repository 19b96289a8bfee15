#include <set>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class Lirs : public Model {
 public:
  explicit Lirs(const Config& config)
      : c_(config.c),
        l_lirs_(c_ - static_cast<std::uint64_t>(config.numbers.at("hir"))),
        stack_size_(config.numbers.at("stack_size")) {}

  Step access(const Request& request) override {
    const Key x = request.key;
    const bool resident = lir_.contains(x) || q_.take(x);
    Step step{resident ? Outcome::hit : Outcome::insertion};
    if (!resident && lir_.size() + q_.size() == c_) step.evicted.push_back(q_.take_oldest());

    const bool was_in_stack = s_.take(x);
    s_.push_back(x);
    if (was_in_stack || lir_.size() < l_lirs_) {
      lir_.insert(x);
    } else {
      q_.push_back(x);
    }
    if (lir_.size() > l_lirs_) {
      q_.push_back(s_.take_oldest());
      lir_.erase(q_.back());
    }
    while (!s_.empty() && !lir_.contains(s_.front())) s_.pop_front();
    if (stack_size_ > 0 && s_.length() > stack_size_) {
      s_.erase(std::find_if(s_.begin(), s_.end(), [&](Key block) { return !lir_.contains(block); }));
    }
    return step;
  }

 private:
  std::uint64_t c_;
  std::uint64_t l_lirs_;
  double stack_size_;
  Pages s_, q_;
  std::set<Key> lir_;
};

const Registration<Lirs> lirs("lirs");

}  // namespace
}  // namespace model
