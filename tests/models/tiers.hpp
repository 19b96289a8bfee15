#pragma once

#include <cmath>
#include <sstream>

#include "tests/models/pages.hpp"

// What the models of policies on tiers share.
namespace model {

inline std::vector<double> colon_separated(const std::string& text) {
  std::vector<double> numbers;
  std::istringstream stream(text);
  for (std::string item; std::getline(stream, item, ':');) numbers.push_back(std::stod(item));
  return numbers;
}

// Tier i holds floor(c * weight / sum) objects; the last takes the remainder.
inline std::vector<std::size_t> sizes_of_tiers(const Config& config) {
  const std::vector<double> weights = colon_separated(config.texts.at("tiers"));
  double sum = 0;
  for (const double weight : weights) sum += weight;
  std::vector<std::size_t> sizes;
  std::size_t remainder = config.c;
  for (std::size_t i = 0; i + 1 < weights.size(); ++i) {
    sizes.push_back(static_cast<std::size_t>(std::floor(static_cast<double>(config.c) * weights[i] / sum)));
    remainder -= sizes.back();
  }
  sizes.push_back(remainder);
  return sizes;
}

// Tiers as lists of keys, where victims only ever move down.
class OnTiers : public Model {
 public:
  explicit OnTiers(const Config& config) : sizes(sizes_of_tiers(config)), tiers(sizes.size()) {}

  [[nodiscard]] std::map<std::string, std::int64_t> extras() const override {
    if (tiers.size() == 1) return {};
    return moves();
  }

 protected:
  [[nodiscard]] std::map<std::string, std::int64_t> moves() const {
    return {{"demotions", demotions}, {"promotions", 0}};
  }

  // A hit, with its tier, or else an insertion.
  [[nodiscard]] Step look_up(Key key) const {
    for (unsigned tier = 0; tier < tiers.size(); ++tier) {
      for (const Key resident : tiers[tier]) {
        if (resident == key) return {Outcome::hit, {}, tier};
      }
    }
    return {Outcome::insertion};
  }

  // Puts a key into a tier, whose victim is demoted, and so on. Only a single tier has objects of several
  // sizes.
  void enter(Key key, std::size_t tier, Step& step) {
    std::vector<Key> victims;
    while (object_sizes.room(tiers[tier]) + object_sizes.of(key) > static_cast<double>(sizes[tier]))
      victims.push_back(take_victim(tiers[tier]));
    add(tiers[tier], key);
    for (const Key victim : victims) {
      if (tier + 1 == tiers.size()) {
        step.evicted.push_back(victim);
      } else {
        ++demotions;
        enter(victim, tier + 1, step);
      }
    }
  }

  virtual void add(std::vector<Key>& tier, Key key) { tier.push_back(key); }
  virtual Key take_victim(std::vector<Key>& tier) = 0;

  Sizes object_sizes;
  std::vector<std::size_t> sizes;
  std::vector<std::vector<Key>> tiers;
  std::int64_t demotions = 0;
};

}  // namespace model
