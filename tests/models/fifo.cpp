#include <algorithm>
#include <deque>

#include "tests/models/model.hpp"

namespace model {
namespace {

class Fifo : public Model {
 public:
  explicit Fifo(const Config& config) : c_(config.c) {}

  Step access(const Request& request) override {
    if (std::find(queue_.begin(), queue_.end(), request.key) != queue_.end()) return {Outcome::hit};
    Step step{Outcome::insertion};
    if (queue_.size() == c_) {
      step.evicted.push_back(queue_.front());
      queue_.pop_front();
    }
    queue_.push_back(request.key);
    return step;
  }

 private:
  std::uint64_t c_;
  std::deque<Key> queue_;
};

const Registration<Fifo> fifo("fifo");

}  // namespace
}  // namespace model
