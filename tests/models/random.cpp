#include <algorithm>
#include <utility>

#include "tests/models/split_mix.hpp"
#include "tests/models/tiers.hpp"

namespace model {
namespace {

// A tier is an array of slots, filled in order. An object takes the slot that the last victim or a hit has
// left. The slot of an earlier victim is given to the object in the last slot.
class RandomVictim : public OnTiers {
 public:
  explicit RandomVictim(const Config& config)
      : OnTiers(config), seed_(static_cast<std::uint64_t>(config.numbers.at("seed"))) {}

  Step access(const Request& request) override {
    Step step = look_up(request.key);
    if (step.outcome == Outcome::hit) {
      std::vector<Key>& tier = tiers[step.tier];
      vacate(tier, std::find(tier.begin(), tier.end(), request.key) - tier.begin());
    }
    object_sizes.set(request.key, request.size);
    enter(request.key, 0, step);
    return step;
  }

 private:
  Key vacate(std::vector<Key>& tier, std::ptrdiff_t slot) {
    const Key key = tier[slot];
    tier.erase(tier.begin() + slot);
    vacated_[&tier] = slot;
    return key;
  }

  void add(std::vector<Key>& tier, Key key) override {
    tier.insert(vacated_.contains(&tier) ? tier.begin() + vacated_[&tier] : tier.end(), key);
    vacated_.erase(&tier);
  }

  Key take_victim(std::vector<Key>& tier) override {
    if (vacated_.contains(&tier) && vacated_[&tier] < std::ssize(tier)) {
      const Key last = tier.back();
      tier.pop_back();
      add(tier, last);
    }
    const __uint128_t draw = split_mix(seed_, ++draws_);
    return vacate(tier, static_cast<std::ptrdiff_t>((draw * tier.size()) >> 64));
  }

  std::uint64_t seed_;
  std::uint64_t draws_ = 0;
  std::map<const std::vector<Key>*, std::ptrdiff_t> vacated_;
};

const Registration<RandomVictim> random_victim("random");

}  // namespace
}  // namespace model
