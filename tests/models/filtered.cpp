// LARC and mARC, which put the same filter before LRU and before ARC.
#include <algorithm>
#include <array>

#include "tests/models/arc.hpp"

namespace model {
namespace {

class AdmissionFilter {
 public:
  enum class Verdict { handle, filter_hit, bypass };

  explicit AdmissionFilter(const Config& config)
      : c_(static_cast<double>(config.c)),
        min_(config.numbers.at("filter_min")),
        max_(config.numbers.at("filter_max")),
        fill_first_(config.texts.at("fill_first") == "true"),
        t_(min_) {}

  Verdict judge(Key key, bool hit, std::uint64_t resident) {
    if (hit) {
      t_ = std::max(min_, t_ - c_ / (c_ - t_));
      return Verdict::handle;
    }
    t_ = std::min(max_, t_ + c_ / t_);
    if (fill_first_ && static_cast<double>(resident) < c_) return Verdict::handle;
    if (std::erase(ids_, key) != 0) return Verdict::filter_hit;
    ids_.push_back(key);
    if (static_cast<double>(ids_.size()) > t_) ids_.erase(ids_.begin());
    return Verdict::bypass;
  }

  void reset() {
    ids_.clear();
    t_ = min_;
  }

 private:
  double c_, min_, max_;
  bool fill_first_;
  double t_;
  std::vector<Key> ids_;
};

class Larc : public Model {
 public:
  explicit Larc(const Config& config) : c_(config.c), filter_(config) {}

  Step access(const Request& request) override {
    const bool hit = std::ranges::find(pages_, request.key) != pages_.end();
    if (filter_.judge(request.key, hit, pages_.size()) == AdmissionFilter::Verdict::bypass)
      return {Outcome::bypass};
    Step step{hit ? Outcome::hit : Outcome::insertion};
    std::erase(pages_, request.key);
    pages_.push_back(request.key);
    if (pages_.size() > c_) {
      step.evicted.push_back(pages_.front());
      pages_.erase(pages_.begin());
    }
    return step;
  }

 private:
  std::uint64_t c_;
  AdmissionFilter filter_;
  std::vector<Key> pages_;
};

class Marc : public Model {
 public:
  explicit Marc(const Config& config) : config_(config), arc_(config), filter_(config) {}

  Step access(const Request& request) override {
    using Verdict = AdmissionFilter::Verdict;
    const bool hit = arc_.holds(request.key);
    const Verdict verdict =
        state_ == unstable ? Verdict::handle : filter_.judge(request.key, hit, arc_.resident());
    Step step = verdict == Verdict::bypass ? Step{Outcome::bypass} : arc_.access(request);
    ++spent_.at(state_);
    for (Tally* tally : {&window_, &since_unstable_}) {
      tally->accesses += 1;
      tally->hits += hit ? 1 : 0;
      tally->filter_hits += verdict == Verdict::filter_hit ? 1 : 0;
    }
    if (window_.accesses == number("sample")) end_window();
    return step;
  }

  [[nodiscard]] std::map<std::string, std::int64_t> extras() const override {
    return {{"transitions", transitions_},
            {"unstable_accesses", spent_[unstable]},
            {"stable_accesses", spent_[stable]},
            {"unique_accesses", spent_[unique]}};
  }
  [[nodiscard]] std::optional<double> target() const override { return arc_.target(); }
  [[nodiscard]] std::optional<int> state() const override { return state_; }

 private:
  enum State { unstable, stable, unique };
  struct Tally {
    double accesses = 0, hits = 0, filter_hits = 0;
  };

  [[nodiscard]] double number(const char* name) const { return config_.numbers.at(name); }

  void end_window() {
    const State next = next_state();
    window_ = {};
    if (next == state_) return;
    state_ = next;
    ++transitions_;
    filter_.reset();
    if (state_ == unstable) since_unstable_ = {};
  }

  [[nodiscard]] State next_state() const {
    const double n = window_.accesses;
    const double s = window_.hits / n;
    const double f = window_.filter_hits / n;
    const double h = since_unstable_.hits / since_unstable_.accesses;
    if (state_ == stable) return s <= number("unstable_drop") * h ? unstable : stable;
    if (state_ == unique) {
      const bool by_table = config_.texts.at("filter_rule") == "table";
      const bool filter_says = by_table ? number("filter_exit") * s > f : f > number("filter_exit");
      return filter_says || s > number("unique_exit") ? unstable : unique;
    }
    if (since_unstable_.accesses / n < number("min_samples")) return unstable;
    if (s < number("unique_drop") * h || s < number("unique_floor")) return unique;
    if ((1 - number("stable_band")) * h <= s && s <= (1 + number("stable_band")) * h) return stable;
    if (s >= number("stable_rise") * h && s > number("stable_floor")) return stable;
    return unstable;
  }

  Config config_;
  Arc arc_;
  AdmissionFilter filter_;
  State state_ = unstable;
  Tally window_, since_unstable_;
  std::int64_t transitions_ = 0;
  std::array<std::int64_t, 3> spent_{};
};

const Registration<Larc> larc_model("larc");
const Registration<Marc> marc_model("marc");

}  // namespace
}  // namespace model
