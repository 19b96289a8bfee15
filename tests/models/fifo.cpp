#include <algorithm>
#include <deque>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class Fifo : public Model {
 public:
  explicit Fifo(const Config& config) : c_(static_cast<double>(config.c)) {}

  Step access(const Request& request) override {
    if (std::find(queue_.begin(), queue_.end(), request.key) != queue_.end()) return {Outcome::hit};
    Step step{Outcome::insertion};
    sizes_.set(request.key, request.size);
    while (sizes_.room(queue_) + sizes_.of(request.key) > c_) {
      step.evicted.push_back(queue_.front());
      queue_.pop_front();
    }
    queue_.push_back(request.key);
    return step;
  }

 private:
  double c_;
  Sizes sizes_;
  std::deque<Key> queue_;
};

const Registration<Fifo> fifo("fifo");

}  // namespace
}  // namespace model
