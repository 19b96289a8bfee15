#include "tests/models/arc.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace model {
namespace {

bool is_in(const std::vector<Key>& list, Key key) { return std::ranges::find(list, key) != list.end(); }

Key take_lru_page(std::vector<Key>& list) {
  const Key key = list.at(0);
  list.erase(list.begin());
  return key;
}

// ARC whose p never moves.
class Frc : public Arc {
 public:
  explicit Frc(const Config& config) : Arc(as_arc(config)) {}

 private:
  static Config as_arc(const Config& frc) {
    const auto c = static_cast<double>(frc.c);
    return {.c = frc.c,
            .numbers = {{"p_init", std::floor(frc.numbers.at("p"))}, {"p_max", c}, {"l1_max", c}},
            .texts = {{"delta", "0"}}};
  }
};

const Registration<Arc> arc_model("arc");
const Registration<Frc> frc_model("frc");

}  // namespace

double arc_step(std::string delta, const StepInputs& in) {
  std::erase(delta, ' ');
  if (delta == "origin") return in.d;
  if (delta == "integer") return std::floor(in.d);
  if (delta == "const") return 2;
  if (delta == "log") return std::max(1.0, std::log2(in.d));
  if (delta == "exp") return std::exp2(in.d);
  if (delta == "0") return 0;
  if (delta == "sqrt(d)") return std::sqrt(in.d);
  if (delta == "min(d,10)*c/1000") return std::min(in.d, 10.0) * in.c / 1000;
  if (delta == "(t1+2*t2)/(b1+3*b2)+p/c") return (in.t1 + 2 * in.t2) / (in.b1 + 3 * in.b2) + in.p / in.c;
  throw std::logic_error("does not know the step " + delta);
}

Arc::Arc(const Config& config)
    : c_(config.c),
      p_max_(config.numbers.at("p_max")),
      l1_max_(config.numbers.at("l1_max")),
      p_(std::min(config.numbers.at("p_init"), p_max_)),
      delta_(config.texts.at("delta")) {}

bool Arc::holds(Key key) const { return is_in(t1_, key) || is_in(t2_, key); }

Step Arc::access(const Request& request) {
  const Key key = request.key;
  Step step{Outcome::insertion};
  if (holds(key)) {
    step.outcome = Outcome::hit;
    std::erase(t1_, key);
    std::erase(t2_, key);
    t2_.push_back(key);
    return step;
  }
  const auto c = static_cast<double>(c_);
  const auto z = static_cast<double>(request.size);
  const bool in_b1 = is_in(b1_, key);
  const bool in_b2 = is_in(b2_, key);
  if (in_b1) {
    p_ = std::min(p_max_, p_ + z * step_size(b2_, b1_));
    std::erase(b1_, key);
  } else if (in_b2) {
    p_ = std::max(0.0, p_ - z * step_size(b1_, b2_));
    std::erase(b2_, key);
  } else {
    while (sizes_.room(t1_, b1_) + z > l1_max_ && !(t1_.empty() && b1_.empty())) {
      if (b1_.empty()) {
        step.evicted.push_back(take_lru_page(t1_));
      } else {
        take_lru_page(b1_);
      }
    }
    while (sizes_.room(t1_, t2_, b1_, b2_) + z > 2 * c) take_lru_page(b2_.empty() ? b1_ : b2_);
  }
  while (sizes_.room(t1_, t2_) + z > c) replace(in_b2, step);
  (in_b1 || in_b2 ? t2_ : t1_).push_back(key);
  sizes_.set(key, request.size);
  return step;
}

double Arc::step_size(const List& other_ghosts, const List& own_ghosts) const {
  const double d = std::max(1.0, sizes_.room(other_ghosts) / sizes_.room(own_ghosts));
  return arc_step(delta_, {d, static_cast<double>(c_), p_, sizes_.room(t1_), sizes_.room(t2_),
                           sizes_.room(b1_), sizes_.room(b2_)});
}

void Arc::replace(bool in_b2, Step& step) {
  const bool from_t1 =
      !t1_.empty() && (sizes_.room(t1_) > p_ || (in_b2 && sizes_.room(t1_) == p_) || t2_.empty());
  const Key victim = take_lru_page(from_t1 ? t1_ : t2_);
  (from_t1 ? b1_ : b2_).push_back(victim);
  step.evicted.push_back(victim);
}

}  // namespace model
