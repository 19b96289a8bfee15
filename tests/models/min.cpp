#include <algorithm>

#include "tests/models/model.hpp"

namespace model {
namespace {

class Min : public Model {
 public:
  explicit Min(const Config& config) : c_(config.c), trace_(*config.trace) {}

  Step access(const Request& request) override {
    Step step{Outcome::hit};
    const auto found = std::ranges::find(pages_, request.key, &Resident::key);
    if (found != pages_.end()) {
      pages_.erase(found);
    } else {
      step.outcome = Outcome::insertion;
      if (pages_.size() == c_) {
        // The first of equals, and so the least recent of those never used again.
        const auto victim = std::ranges::max_element(pages_, {}, &Resident::next_use);
        step.evicted.push_back(victim->key);
        pages_.erase(victim);
      }
    }
    std::size_t next_use = ++now_;
    while (next_use < trace_.size() && trace_[next_use].key != request.key) ++next_use;
    pages_.push_back({request.key, next_use});
    return step;
  }

 private:
  struct Resident {
    Key key;
    std::size_t next_use;
  };

  std::uint64_t c_;
  const std::vector<Request>& trace_;
  std::size_t now_ = 0;
  std::vector<Resident> pages_;  // Least recent first.
};

const Registration<Min> min_model("min");

}  // namespace
}  // namespace model
