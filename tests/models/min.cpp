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
    std::size_t next_use = ++now_;
    std::uint64_t size = request.size;
    if (found != pages_.end()) {
      size = found->size;
      pages_.erase(found);
    } else if (size > c_) {
      return {Outcome::bypass};
    } else {
      step.outcome = Outcome::insertion;
      for (held_ += size; held_ > c_;) {
        // The first of equals, and so the least recent of those never used again.
        const auto victim = std::ranges::max_element(pages_, {}, &Resident::next_use);
        step.evicted.push_back(victim->key);
        held_ -= victim->size;
        pages_.erase(victim);
      }
    }
    while (next_use < trace_.size() && trace_[next_use].key != request.key) ++next_use;
    pages_.push_back({request.key, next_use, size});
    return step;
  }

 private:
  struct Resident {
    Key key;
    std::size_t next_use;
    std::uint64_t size;
  };

  std::uint64_t c_;
  const std::vector<Request>& trace_;
  std::size_t now_ = 0;
  std::uint64_t held_ = 0;
  std::vector<Resident> pages_;  // Least recent first.
};

const Registration<Min> min_model("min");

}  // namespace
}  // namespace model
