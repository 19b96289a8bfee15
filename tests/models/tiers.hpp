#pragma once

#include <cmath>
#include <sstream>

#include "tests/models/model.hpp"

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

  // Puts a key into a tier, whose victim is demoted, and so on.
  void enter(Key key, std::size_t tier, Step& step) {
    if (tiers[tier].size() < sizes[tier]) return add(tiers[tier], key);
    const Key victim = replace(tiers[tier], key);
    if (tier + 1 == tiers.size()) return step.evicted.push_back(victim);
    ++demotions;
    enter(victim, tier + 1, step);
  }

  virtual void add(std::vector<Key>& tier, Key key) { tier.push_back(key); }
  // Returns the victim whose place the key takes in a full tier.
  virtual Key replace(std::vector<Key>& tier, Key key) = 0;

  std::vector<std::size_t> sizes;
  std::vector<std::vector<Key>> tiers;
  std::int64_t demotions = 0;
};

}  // namespace model
