#include <algorithm>

#include "tests/models/tiers.hpp"

namespace model {
namespace {

// Each tier runs from its LRU end.
class Lru : public OnTiers {
 public:
  using OnTiers::OnTiers;

  Step access(const Request& request) override { return move_to(0, request); }

 protected:
  Step move_to(std::size_t tier, const Request& request) {
    const Key key = request.key;
    object_sizes.set(key, request.size);
    Step step = look_up(key);
    if (step.outcome == Outcome::hit) std::erase(tiers[step.tier], key);
    enter(key, tier, step);
    return step;
  }

 private:
  Key take_victim(std::vector<Key>& tier) override {
    const Key victim = tier.front();
    tier.erase(tier.begin());
    return victim;
  }
};

class PriorityLru : public Lru {
 public:
  using Lru::Lru;

  Step access(const Request& request) override {
    return move_to(std::min<std::size_t>(request.priority, tiers.size() - 1), request);
  }

  [[nodiscard]] std::map<std::string, std::int64_t> extras() const override { return moves(); }
};

const Registration<Lru> lru("lru");
const Registration<PriorityLru> priority_lru("priority-lru");

}  // namespace
}  // namespace model
