// Least frequently used, ties to the least recent. Objects of one count share a list, and the lists of a tier
// are chained by count, so that a hit moves an object one link up.
#include <algorithm>
#include <cmath>

#include <arcsweep/policy.hpp>

#include "core/parts/cascade.hpp"

namespace arcsweep {
namespace {

// The lists that can be in use at once. Having n different counts in a tier takes n * n / 2 accesses.
std::uint64_t most_count_lists(const TraceShape& trace, std::uint64_t size, std::size_t tiers) {
  const double by_accesses =
      std::sqrt(2.0 * static_cast<double>(trace.accesses) * static_cast<double>(tiers));
  return std::min({size, trace.footprint, static_cast<std::uint64_t>(by_accesses)}) + tiers + 1;
}

class LfuTiers {
 public:
  struct Item {
    Page page;
    std::uint64_t count;
  };
  static constexpr bool always_tiered = false;

  LfuTiers(const Setup& setup, const std::vector<std::uint64_t>& sizes)
      : links_(most_count_lists(setup.trace, setup.size, sizes.size())),
        lists_(setup, links_.size()),
        history_(setup, setup.settings.flag("history") ? Touched::often : Touched::never),
        unused_(static_cast<List>(sizes.size())) {
    for (List list = 0; list < links_.size(); ++list) {
      links_[list] = list < unused_ ? Link{1, list, list, list} : Link{.higher = list + 1};
    }
  }

  static std::size_t home(const Access& /*access*/) { return 0; }
  [[nodiscard]] std::size_t tier_of(Page page) const { return links_[lists_.list_of(page)].tier; }

  void touch(Page page, std::size_t /*tier*/) {
    const List list = lists_.list_of(page);
    lists_.move(list_above(list, links_[list].count + 1), page);
    release_if_empty(list);
  }

  Item take(Page page, std::size_t /*tier*/) {
    const List list = lists_.list_of(page);
    lists_.remove(page);
    release_if_empty(list);
    return {page, links_[list].count + 1};
  }

  [[nodiscard]] Item fetch(Page page) const { return {page, history_.empty() ? 1 : history_[page] + 1}; }

  // Objects of one count leave a tier least recent first, so they reach the next in that order too. In the
  // fastest tier the search is short: what comes back had the lowest count when it left.
  void add(Item item, std::size_t tier) {
    auto list = static_cast<List>(tier);
    if (item.count > 1) {
      while (links_[list].higher != tier && links_[links_[list].higher].count < item.count) {
        list = links_[list].higher;
      }
      list = list_above(list, item.count);
    }
    lists_.push(list, item.page);
  }

  Item pop(std::size_t tier) {
    const List lowest = lists_.empty(tier) ? links_[tier].higher : static_cast<List>(tier);
    const Item victim{lists_.pop(lowest), links_[lowest].count};
    if (!history_.empty()) history_[victim.page] = victim.count;
    release_if_empty(lowest);
    return victim;
  }

 private:
  using List = PageLists::List;

  // List i holds the objects of count 1 in tier i. It is never released, and closes the tier's chain to a
  // ring.
  struct Link {
    std::uint64_t count;
    List lower;
    List higher;  // Also chains the unused lists.
    List tier;
  };

  // The list of `count`, which belongs right above `lower`.
  List list_above(List lower, std::uint64_t count) {
    const List higher = links_[lower].higher;
    if (links_[higher].count == count) return higher;
    const List list = unused_;
    unused_ = links_[list].higher;
    links_[list] = {count, lower, higher, links_[lower].tier};
    links_[lower].higher = links_[higher].lower = list;
    return list;
  }

  void release_if_empty(List list) {
    Link& link = links_[list];
    if (link.count == 1 || !lists_.empty(list)) return;
    links_[link.lower].higher = link.higher;
    links_[link.higher].lower = link.lower;
    link.higher = unused_;
    unused_ = list;
  }

  std::vector<Link> links_;
  PageLists lists_;
  PageArray<std::uint64_t> history_;  // The count with which a page last left a tier.
  List unused_;
};

Demand lfu_demand(const Settings& settings, const Scale& scale) {
  constexpr std::uint64_t bytes_per_list = 48;
  Demand demand = per_access_demand<55, PageLists::bytes_per_page>(settings, scale);
  demand.memory_bytes += most_count_lists(scale.trace, scale.size, count_tiers(settings)) * bytes_per_list;
  if (settings.flag("history")) demand.memory_bytes += scale.trace.footprint * sizeof(std::uint64_t);
  return demand;
}

}  // namespace

Policy lfu_policy() {
  return {.name = "lfu",
          .summary = "Evicts the least frequently used object; of several, the least recent",
          .parameters = {{"history", Kind::flag, "false", "Whether an evicted object keeps its count"},
                         tiers_parameter("1")},
          .counters = tier_counters(),
          .units = Units::objects_or_bytes,
          .rules = rules<Cascade<LfuTiers>>,
          .demand = lfu_demand,
          .check = check_tiers,
          .tiers = count_tiers_if_several};
}

}  // namespace arcsweep
