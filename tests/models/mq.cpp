#include <cmath>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class MultiQueue : public Model {
 public:
  explicit MultiQueue(const Config& config)
      : config_(config),
        q_(static_cast<std::size_t>(config_.numbers["queues"])),
        peak_(static_cast<double>(config.c)) {}

  Step access(const Request& request) override {
    const Key b = request.key;
    Step step{Outcome::insertion};
    std::size_t resident = 0;
    for (Pages& queue : q_) {
      if (queue.take(b)) step.outcome = Outcome::hit;
      resident += queue.size();
    }
    if (step.outcome == Outcome::hit) {
      note_distance(time_ - last_[b]);
    } else {
      if (!q_out_.take(b)) frequency_[b] = 0;
      if (resident == config_.c) step.evicted.push_back(evict_block());
    }
    const auto k = static_cast<std::size_t>(std::log2(++frequency_[b]));
    q_[std::min(k, q_.size() - 1)].push_back(b);
    expire_time_[b] = time_ + lifetime();
    last_[b] = time_;
    adjust();
    return step;
  }

 private:
  double lifetime() { return config_.numbers["lifetime"] > 0 ? config_.numbers["lifetime"] : peak_; }

  void note_distance(double distance) {
    double band = 1;
    while (2 * band <= distance) band *= 2;
    const int hits = ++hits_by_band_[band];
    const auto behind = [&](const auto& other) { return other.first == band || other.second < hits; };
    if (std::all_of(hits_by_band_.begin(), hits_by_band_.end(), behind)) peak_ = band;
  }

  Key evict_block() {
    std::size_t k = 0;
    while (q_[k].empty()) ++k;
    const Key victim = q_[k].take_oldest();
    q_out_.push_back(victim);
    if (q_out_.length() > config_.numbers["history_size"]) q_out_.pop_front();
    return victim;
  }

  void adjust() {
    ++time_;
    for (std::size_t k = 1; k < q_.size(); ++k) {
      if (!q_[k].empty() && expire_time_[q_[k].front()] < time_) {
        q_[k - 1].push_back(q_[k].take_oldest());
        expire_time_[q_[k - 1].back()] = time_ + lifetime();
      }
    }
  }

  Config config_;
  std::vector<Pages> q_;
  Pages q_out_;
  std::map<Key, double> frequency_, expire_time_, last_;
  std::map<double, int> hits_by_band_;
  double peak_;
  double time_ = 0;
};

const Registration<MultiQueue> multi_queue("mq");

}  // namespace
}  // namespace model
