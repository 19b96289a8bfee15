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
    const auto c = static_cast<double>(config_.c);
    const auto z = static_cast<double>(request.size);
    const double small = config_.numbers["small"];
    if (z > small && !(g_.has(x) && z <= c - small)) return {Outcome::bypass};
    Step step{Outcome::insertion};
    const bool ghost = g_.take(x);
    while (sizes_.room(s_, m_) + z > c) {
      has_evicted_ = true;
      step.evicted.push_back(sizes_.room(m_) > c - small || s_.empty() ? evict_m() : evict_s());
    }
    const bool fills_main = config_.texts["fill_main"] == "true" && !has_evicted_ && sizes_.room(s_) >= small;
    (ghost || fills_main ? m_ : s_).push_back(x);
    sizes_.set(x, request.size);
    freq_[x] = 0;
    return step;
  }

 private:
  Key evict_s() {
    while (!s_.empty()) {
      const Key t = s_.take_oldest();
      if (freq_[t] >= config_.numbers["promote_hits"]) {
        m_.push_back(t);
        freq_[t] = 0;
      } else {
        if (sizes_.of(t) <= config_.numbers["history_size"]) g_.push_back(t);
        while (sizes_.room(g_) > config_.numbers["history_size"]) g_.pop_front();
        return t;
      }
    }
    return evict_m();
  }

  Key evict_m() {
    while (true) {
      const Key t = m_.take_oldest();
      if (freq_[t] == 0) return t;
      m_.push_back(t);
      --freq_[t];
    }
  }

  bool has_evicted_ = false;
  Sizes sizes_;
  Config config_;
  Pages s_, m_, g_;
  std::map<Key, double> freq_;
};

const Registration<S3Fifo> s3_fifo("s3-fifo");

}  // namespace
}  // namespace model
