#include <algorithm>
#include <utility>

#include "tests/models/split_mix.hpp"
#include "tests/models/tiers.hpp"

namespace model {
namespace {

// A tier is an array of slots, filled in order. A demoted object takes the slot that a hit has left.
class RandomVictim : public OnTiers {
 public:
  explicit RandomVictim(const Config& config)
      : OnTiers(config), seed_(static_cast<std::uint64_t>(config.numbers.at("seed"))) {}

  Step access(const Request& request) override {
    Step step = look_up(request.key);
    vacated_ = -1;
    if (step.outcome == Outcome::hit) {
      std::vector<Key>& tier = tiers[step.tier];
      vacated_ = std::find(tier.begin(), tier.end(), request.key) - tier.begin();
      tier.erase(tier.begin() + vacated_);
    }
    enter(request.key, 0, step);
    return step;
  }

 private:
  void add(std::vector<Key>& tier, Key key) override {
    tier.insert(vacated_ < 0 ? tier.end() : tier.begin() + vacated_, key);
  }

  Key replace(std::vector<Key>& tier, Key key) override {
    const __uint128_t draw = split_mix(seed_, ++draws_);
    return std::exchange(tier[static_cast<std::size_t>((draw * tier.size()) >> 64)], key);
  }

  std::uint64_t seed_;
  std::uint64_t draws_ = 0;
  std::ptrdiff_t vacated_ = -1;
};

const Registration<RandomVictim> random_victim("random");

}  // namespace
}  // namespace model
