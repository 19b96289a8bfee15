#include <optional>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class Sieve : public Model {
 public:
  explicit Sieve(const Config& config) : c_(static_cast<double>(config.c)) {}

  Step access(const Request& request) override {
    visited_[request.key] = queue_.has(request.key);
    if (visited_[request.key]) return {Outcome::hit};
    Step step{Outcome::insertion};
    sizes_.set(request.key, request.size);
    while (sizes_.room(queue_) + sizes_.of(request.key) > c_) {
      Key object = hand_.value_or(queue_.front());
      while (visited_[object]) {
        visited_[object] = false;
        object = newer(object).value_or(queue_.front());
      }
      hand_ = newer(object);
      queue_.take(object);
      step.evicted.push_back(object);
    }
    queue_.push_back(request.key);
    return step;
  }

 private:
  [[nodiscard]] std::optional<Key> newer(Key object) const {
    if (object == queue_.back()) return std::nullopt;
    return *(std::find(queue_.begin(), queue_.end(), object) + 1);
  }

  double c_;
  Sizes sizes_;
  Pages queue_;
  std::optional<Key> hand_;
  std::map<Key, bool> visited_;
};

const Registration<Sieve> sieve("sieve");

}  // namespace
}  // namespace model
