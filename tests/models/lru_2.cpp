#include <utility>

#include "tests/models/pages.hpp"

namespace model {
namespace {

class LruTwo : public Model {
 public:
  explicit LruTwo(const Config& config)
      : c_(config.c),
        correlated_(config.numbers.at("correlated")),
        by_pages_(config.texts.at("period_unit") == "pages"),
        history_size_(config.numbers.at("history_size")) {}

  Step access(const Request& request) override {
    const Key p = request.key;
    ++t_;
    Step step{buffer_.has(p) ? Outcome::hit : Outcome::insertion};
    if (step.outcome == Outcome::insertion) {
      hist2_[p] = retained_.take(p) ? hist1_[p] : 0;
      hist1_[p] = t_;
      if (buffer_.size() == c_) step.evicted.push_back(replace());
      buffer_.push_back(p);
    } else if (!in_period(p)) {
      const double correlation_period = last_[p] - hist1_[p];
      hist2_[p] = hist1_[p] + correlation_period;
      hist1_[p] = t_;
    }
    last_[p] = t_;
    if (queue_.take(p) || step.outcome == Outcome::insertion) queue_.push_back(p);
    if (queue_.length() > correlated_) queue_.pop_front();
    return step;
  }

 private:
  bool in_period(Key page) { return by_pages_ ? queue_.has(page) : t_ - last_[page] <= correlated_; }

  Key replace() {
    Pages eligible;
    for (const Key q : buffer_) {
      if (!in_period(q)) eligible.push_back(q);
    }
    const auto less_recent = [&](Key a, Key b) { return last_[a] < last_[b]; };
    const Key victim =
        eligible.empty() ? *std::min_element(buffer_.begin(), buffer_.end(), less_recent) : worst(eligible);
    buffer_.take(victim);
    queue_.take(victim);
    retained_.push_back(victim);
    if (history_size_ > 0 && retained_.length() > history_size_) retained_.take(worst(retained_));
    return victim;
  }

  Key worst(const Pages& pages) {
    return *std::min_element(pages.begin(), pages.end(), [&](Key a, Key b) {
      return std::pair(hist2_[a], last_[a]) < std::pair(hist2_[b], last_[b]);
    });
  }

  std::uint64_t c_;
  double correlated_;
  bool by_pages_;
  double history_size_;
  Pages buffer_, retained_, queue_;
  std::map<Key, double> last_, hist1_, hist2_;
  double t_ = 0;
};

const Registration<LruTwo> lru_2("lru-2");

}  // namespace
}  // namespace model
