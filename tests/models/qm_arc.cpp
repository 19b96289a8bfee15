#include <algorithm>

#include "tests/models/arc.hpp"
#include "tests/models/tiers.hpp"

namespace model {
namespace {

// Every resident object carries its tier. All lists run from the LRU end, so an index is a rank.
class QmArc : public Model {
 public:
  explicit QmArc(const Config& config)
      : c_(static_cast<double>(config.c)),
        p_max_(config.numbers.at("p_max")),
        l1_max_(config.numbers.at("l1_max")),
        p_(std::min(config.numbers.at("p_init"), p_max_)),
        delta_(config.texts.at("delta")),
        sizes_(sizes_of_tiers(config)) {
    if (config.texts.contains("gamma")) factors_ = colon_separated("1:" + config.texts.at("gamma"));
  }

  Step access(const Request& request) override {
    Step step{Outcome::insertion};
    const Key key = request.key;
    const double gamma = factors_.empty() ? 1 : factors_.at(request.priority);
    if (const std::size_t rank = rank_in(t1_, key); rank < t1_.size()) {
      step = {Outcome::hit, {}, take(t1_, rank).tier};
      place(t2_, key, lift(gamma, t2_));
    } else if (const std::size_t old_rank = rank_in(t2_, key); old_rank < t2_.size()) {
      step = {Outcome::hit, {}, take(t2_, old_rank).tier};
      place(t2_, key, old_rank + lift(gamma, t2_));
    } else if (rank_in(b1_, key) < b1_.size()) {
      p_ = std::min(p_max_, p_ + step_of_p(b2_, b1_));
      replace(false, step);
      take(b1_, rank_in(b1_, key));
      place(t2_, key, lift(gamma, t2_));
    } else if (rank_in(b2_, key) < b2_.size()) {
      p_ = std::max(0.0, p_ - step_of_p(b1_, b2_));
      replace(true, step);
      take(b2_, rank_in(b2_, key));
      place(t2_, key, lift(gamma, t2_));
    } else {
      make_room(step);
      place(t1_, key, lift(gamma, t1_));
    }
    demote();
    promote();
    return step;
  }

  [[nodiscard]] std::map<std::string, std::int64_t> extras() const override {
    return {{"demotions", demotions_}, {"promotions", promotions_}};
  }
  [[nodiscard]] std::optional<double> target() const override { return p_; }

 private:
  struct Object {
    Key key;
    unsigned tier;
  };
  using List = std::vector<Object>;

  static double length(const List& list) { return static_cast<double>(list.size()); }

  static std::size_t rank_in(const List& list, Key key) {
    return static_cast<std::size_t>(std::ranges::find(list, key, &Object::key) - list.begin());
  }

  static Object take(List& list, std::size_t rank) {
    const Object object = list.at(rank);
    list.erase(list.begin() + static_cast<std::ptrdiff_t>(rank));
    return object;
  }

  static std::size_t lift(double gamma, const List& list) {
    return static_cast<std::size_t>(std::floor(gamma * length(list) + 0.5));
  }

  static void place(List& list, Key key, std::size_t rank) {
    if (rank >= list.size()) return list.push_back({key, 0});
    list.insert(list.begin() + static_cast<std::ptrdiff_t>(rank), {key, list[rank].tier});
  }

  static double held(const List& list, unsigned tier) {
    return static_cast<double>(std::ranges::count(list, tier, &Object::tier));
  }

  [[nodiscard]] double size(unsigned tier) const { return static_cast<double>(sizes_[tier]); }
  [[nodiscard]] double p_of(unsigned tier) const { return p_ * size(tier) / c_; }
  [[nodiscard]] bool over_size(unsigned tier) const { return held(t1_, tier) + held(t2_, tier) > size(tier); }

  [[nodiscard]] double step_of_p(const List& other, const List& own) const {
    const double d = std::max(1.0, length(other) / length(own));
    return arc_step(delta_, {d, c_, p_, length(t1_), length(t2_), length(b1_), length(b2_)}) * (c_ / size(0));
  }

  void make_room(Step& step) {
    if (length(t1_) + length(b1_) >= l1_max_) {
      if (b1_.empty()) {
        step.evicted.push_back(take(t1_, 0).key);
      } else {
        take(b1_, 0);
      }
    } else if (length(t1_) + length(t2_) + length(b1_) + length(b2_) == 2 * c_) {
      take(b2_.empty() ? b1_ : b2_, 0);
    }
    if (length(t1_) + length(t2_) == c_) replace(false, step);
  }

  void replace(bool in_b2, Step& step) {
    const bool from_t1 = !t1_.empty() && (length(t1_) > p_ || (in_b2 && length(t1_) == p_) || t2_.empty());
    const Object victim = take(from_t1 ? t1_ : t2_, 0);
    (from_t1 ? b1_ : b2_).push_back(victim);
    step.evicted.push_back(victim.key);
  }

  void demote() {
    for (unsigned i = 0; i + 1 < sizes_.size(); ++i) {
      while (over_size(i)) {
        List& list = held(t1_, i) > 0 && (held(t1_, i) > p_of(i) || held(t2_, i) == 0) ? t1_ : t2_;
        std::ranges::find(list, i, &Object::tier)->tier = i + 1;
        ++demotions_;
      }
    }
  }

  void promote() {
    for (auto full = static_cast<unsigned>(sizes_.size() - 1); full > 0; --full) {
      const unsigned i = full - 1;
      while (over_size(full)) {
        List& list = held(t1_, full) > 0 && (held(t1_, i) < p_of(i) || held(t2_, full) == 0) ? t1_ : t2_;
        std::ranges::find(list.rbegin(), list.rend(), full, &Object::tier)->tier = i;
        ++promotions_;
      }
    }
  }

  double c_;
  double p_max_;
  double l1_max_;
  double p_;
  std::string delta_;
  std::vector<std::size_t> sizes_;
  std::vector<double> factors_;  // Empty for tiered-arc.
  List t1_, t2_, b1_, b2_;
  std::int64_t demotions_ = 0;
  std::int64_t promotions_ = 0;
};

const Registration<QmArc> qm_arc("qm-arc");
const Registration<QmArc> tiered_arc("tiered-arc");

}  // namespace
}  // namespace model
