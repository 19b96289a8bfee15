#include "tests/models/pages.hpp"

namespace model {
namespace {

class S3Fifo : public Model {
 public:
  explicit S3Fifo(const Config& config) : config_(config) {}

  Step access(const Request& request) override {
    const Key x = request.key;
    if (s_.has(x) || m_.has(x)) {
      freq_[x] = std::min(freq_[x] + 1, config_.numbers["freq_max"]);
      return {Outcome::hit};
    }
    Step step{Outcome::insertion};
    const bool ghost = g_.take(x);
    while (s_.size() + m_.size() == config_.c) {
      if (s_.length() >= config_.numbers["small"]) {
        evict_s(step);
      } else {
        evict_m(step);
      }
    }
    (ghost ? m_ : s_).push_back(x);
    freq_[x] = 0;
    return step;
  }

 private:
  void evict_s(Step& step) {
    while (step.evicted.empty() && !s_.empty()) {
      const Key t = s_.take_oldest();
      if (freq_[t] >= config_.numbers["promote_hits"]) {
        m_.push_back(t);
        freq_[t] = 0;
      } else {
        g_.push_back(t);
        if (g_.length() > config_.numbers["history_size"]) g_.pop_front();
        step.evicted.push_back(t);
      }
    }
  }

  void evict_m(Step& step) {
    while (step.evicted.empty()) {
      const Key t = m_.take_oldest();
      if (freq_[t] > 0) {
        m_.push_back(t);
        --freq_[t];
      } else {
        step.evicted.push_back(t);
      }
    }
  }

  Config config_;
  Pages s_, m_, g_;
  std::map<Key, double> freq_;
};

const Registration<S3Fifo> s3_fifo("s3-fifo");

}  // namespace
}  // namespace model
