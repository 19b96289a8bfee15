#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <arcsweep/policy.hpp>

#include "core/policies/learned/elementary.hpp"

// What LeCaR and Cacheus share. Two experts each name a victim, and one is followed by chance. A request for
// an object that it had evicted lowers that chance.
namespace arcsweep {

// An expert is also the number of the list that holds its ghosts.
using Expert = PageLists::List;
inline constexpr Expert recency_expert = 0;
inline constexpr Expert frequency_expert = 1;
inline constexpr Expert both_experts = PageLists::none;

class Experts {
 public:
  struct Choice {
    Page victim;
    Expert expert;
  };

  explicit Experts(const Settings& settings)
      : history_size_(settings.whole("history_size")),
        recency_weight_(settings.number("lru_weight")),
        random_(settings.whole("seed")) {}

  static std::vector<Parameter> with_parameters(std::vector<Parameter> own) {
    own.insert(own.end(), {{"lru_weight", Kind::real, "0.5",
                            "First chance of following the expert for recency", "0", "1"},
                           {"history_size", Kind::pages, "c/2", "Size of each expert's queue of ghosts"},
                           {"seed", Kind::integer, "1", "Seed of the draws"}});
    return own;
  }

  Random& random() { return random_; }

  Choice choose(Page by_recency, Page by_frequency) {
    const bool recency = random_.fraction() < recency_weight_;
    if (by_recency == by_frequency) return {by_recency, both_experts};
    return recency ? Choice{by_recency, recency_expert} : Choice{by_frequency, frequency_expert};
  }

  // Evicts the victim, and says whether it left a ghost. `forget` is shown each ghost that made way for it.
  template <class Forget>
  bool evict(Choice choice, PageLists& lists, Ledger& ledger, Forget forget) const {
    const std::uint64_t size = lists.size_of(choice.victim);
    const bool remembered = choice.expert != both_experts && size <= history_size_;
    lists.remove(choice.victim);
    if (remembered) {
      while (lists.size(choice.expert) + size > history_size_) forget(lists.pop(choice.expert));
      lists.push(choice.expert, choice.victim);
    }
    ledger.evict(choice.victim);
    return remembered;
  }

  // Neither weight falls so low that it could not recover.
  void blame(Expert expert, double regret) {
    const double factor = portable_exp(-regret);
    const double recency = recency_weight_ * (expert == recency_expert ? factor : 1);
    const double frequency = (1 - recency_weight_) * (expert == frequency_expert ? factor : 1);
    recency_weight_ = std::clamp(recency / (recency + frequency), 0.01, 0.99);
  }

 private:
  std::uint64_t history_size_;
  double recency_weight_;
  Random random_;
};

// How many objects of the residents' mean size fill the cache: the papers' c, where c counts bytes.
inline double objects_to_fill(std::uint64_t residents, const Ledger& ledger) {
  return static_cast<double>(ledger.capacity()) *
         (static_cast<double>(residents) / static_cast<double>(ledger.used()));
}

}  // namespace arcsweep
