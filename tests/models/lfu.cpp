#include <algorithm>
#include <unordered_map>
#include <utility>

#include "tests/models/tiers.hpp"

namespace model {
namespace {

class Lfu : public OnTiers {
 public:
  explicit Lfu(const Config& config) : OnTiers(config), history_(config.texts.at("history") == "true") {}

  Step access(const Request& request) override {
    Step step = look_up(request.key);
    if (step.outcome == Outcome::hit) std::erase(tiers[step.tier], request.key);
    auto& [count, last_access] = uses_[request.key];
    count = step.outcome == Outcome::hit || history_ ? count + 1 : 1;
    last_access = ++now_;
    object_sizes.set(request.key, request.size);
    enter(request.key, 0, step);
    return step;
  }

 private:
  Key take_victim(std::vector<Key>& tier) override {
    const auto least_used =
        std::min_element(tier.begin(), tier.end(), [&](Key a, Key b) { return uses_.at(a) < uses_.at(b); });
    const Key victim = *least_used;
    tier.erase(least_used);
    return victim;
  }

  bool history_;
  std::uint64_t now_ = 0;
  std::unordered_map<Key, std::pair<std::uint64_t, std::uint64_t>> uses_;
};

const Registration<Lfu> lfu("lfu");

}  // namespace
}  // namespace model
