// QM-ARC: Ait-Oucheggou, Rubini, Battou and Boukhobza, "Investigating Multi-tier and QoS-aware Caching based
// on ARC", MASCOTS 2023. `tiered-arc` is the version without priorities, which the paper calls M-ARC.
#include <algorithm>
#include <array>

#include <arcsweep/errors.hpp>
#include <arcsweep/policy.hpp>
#include <fmt/format.h>

#include "core/parts/tiers.hpp"
#include "core/policies/arc/arc_parameters.hpp"
#include "core/policies/arc/tiers/ranked_list.hpp"
#include "core/policies/arc/tiers/tier_slices.hpp"
#include "core/replay/cost_model.hpp"

namespace arcsweep {
namespace {

class QmArc {
 public:
  explicit QmArc(const Setup& setup)
      : limits_(setup.settings, setup.size),
        p_(limits_.p_init),
        slices_(tier_sizes(setup.settings, setup.size), p_),
        beta_(static_cast<double>(setup.size) / static_cast<double>(slices_.size(0))),
        places_(setup.trace.footprint, RankedList::nowhere),
        resident_{RankedList(std::min(setup.size, setup.trace.footprint), places_, t1),
                  RankedList(std::min(setup.size, setup.trace.footprint), places_, t2)},
        ghosts_(setup, 2) {
    setup.books.prefetcher.watch(places_.data(), sizeof(RankedList::Place));
    gamma_.fill(1);
    // tiered-arc declares no gamma.
    if (std::ranges::count(setup.settings.declared(), "gamma", &Parameter::name) == 0) return;
    const std::vector<double> factors = parse_factors(setup.settings.text("gamma"));
    std::copy_n(factors.begin(), std::min(factors.size(), gamma_.size()), gamma_.begin());
  }

  void access(const Access& access, Ledger& ledger) {
    if (places_[access.page] != RankedList::nowhere) {
      hit(access, ledger);
    } else if (ghosts_.list_of(access.page) != PageLists::none) {
      ghost_hit(access, ledger);
    } else {
      miss(access, ledger);
    }
    slices_.rebalance();
  }

  [[nodiscard]] std::vector<std::int64_t> extras() const {
    return {slices_.demotions(), slices_.promotions()};
  }
  [[nodiscard]] double target() const { return p_; }

 private:
  using Rank = RankedList::Rank;
  // A resident list and its ghost list have one number.
  enum : unsigned { t1 = TierSlices::t1, t2 = TierSlices::t2, b1 = t1, b2 = t2 };

  void hit(const Access& access, Ledger& ledger) {
    const unsigned list = RankedList::number_of(places_[access.page]);
    const Rank rank = resident_[list].remove(access.page);
    ledger.hit(access, slices_.remove(list, rank));
    place(t2, list == t2 ? rank : 0, access);
  }

  void ghost_hit(const Access& access, Ledger& ledger) {
    const unsigned list = ghosts_.list_of(access.page);
    const StepInputs inputs{p_, residents(t1), residents(t2), ghosts(b1), ghosts(b2)};
    const double step = limits_.delta(ghosts(list), ghosts(list == b1 ? b2 : b1), inputs) * beta_;
    p_ = list == b1 ? std::min(limits_.p_max, p_ + step) : std::max(0.0, p_ - step);
    slices_.aim(p_);
    replace(list == b2, ledger);
    ghosts_.remove(access.page);
    ledger.insert(access);
    place(t2, 0, access);
  }

  void miss(const Access& access, Ledger& ledger) {
    if (residents(t1) + ghosts(b1) >= limits_.l1_max) {
      ghosts_.empty(b1) ? evict(t1, ledger) : ghosts_.pop(b1);
    } else if (residents(t1) + residents(t2) + ghosts(b1) + ghosts(b2) == 2 * limits_.c) {
      ghosts_.pop(ghosts_.empty(b2) ? b1 : b2);
    }
    if (residents(t1) + residents(t2) == limits_.c) replace(false, ledger);
    ledger.insert(access);
    place(t1, 0, access);
  }

  void replace(bool in_b2, Ledger& ledger) {
    const auto length = static_cast<double>(residents(t1));
    const bool from_t1 = length > 0 && (length > p_ || (in_b2 && length == p_) || residents(t2) == 0);
    const unsigned list = from_t1 ? t1 : t2;
    ghosts_.push(list, evict(list, ledger));
  }

  Page evict(unsigned list, Ledger& ledger) {
    const Page page = resident_[list].pop();
    slices_.remove(list, 0);
    ledger.evict(page);
    return page;
  }

  // Lifts the object from rank `from` by its priority's share of the list.
  void place(unsigned list, Rank from, const Access& access) {
    const Rank length = resident_[list].size();
    const double lift = gamma_[access.priority] * length + 0.5;
    const Rank rank = from + static_cast<Rank>(lift);
    if (rank >= length) {
      resident_[list].push(access.page);
      slices_.push(list);
    } else {
      resident_[list].insert(rank, access.page);
      slices_.insert(list, rank);
    }
  }

  [[nodiscard]] std::int64_t residents(unsigned list) const { return resident_[list].size(); }
  [[nodiscard]] std::int64_t ghosts(unsigned list) const {
    return static_cast<std::int64_t>(ghosts_.size(list));
  }

  ArcLimits limits_;
  double p_;
  TierSlices slices_;
  double beta_;
  std::vector<RankedList::Place> places_;
  std::array<RankedList, 2> resident_;
  PageLists ghosts_;
  std::array<double, 256> gamma_{};  // By priority.
};

Demand qm_arc_demand(const Settings& settings, const Scale& scale) {
  Demand demand =
      per_access_demand<110, PageLists::bytes_per_page + sizeof(RankedList::Place)>(settings, scale);
  demand.memory_bytes += 2 * RankedList::memory_bytes(std::min(scale.size, scale.trace.footprint));
  return demand;
}

void check_qm_arc(Settings& settings, const Scale& scale) {
  check_tiers(settings, scale);
  if (std::min(scale.size, scale.trace.footprint) <= RankedList::longest) return;
  throw ParameterError("sizes", fmt::format("{} objects are more than ARC on tiers can rank", scale.size),
                       fmt::format("Give at most {}.", RankedList::longest));
}

}  // namespace

Policy tiered_arc_policy() {
  std::vector<Parameter> parameters = arc_parameters();
  parameters.push_back(tiers_parameter("1:5"));
  return {.name = "tiered-arc",
          .summary = "ARC with T1 and T2 sliced into tiers: QM-ARC without priorities",
          .parameters = std::move(parameters),
          .counters = tier_counters(),
          .rules = rules<QmArc>,
          .demand = qm_arc_demand,
          .check = check_qm_arc,
          .simplify = clamp_p_init,
          .tiers = count_tiers};
}

Policy qm_arc_policy() {
  Policy policy = tiered_arc_policy();
  policy.name = "qm-arc";
  policy.summary = "ARC on tiers that places objects of low priority nearer to eviction";
  policy.parameters.push_back(
      {.name = "gamma",
       .kind = Kind::text,
       .fallback = "0.2",
       .meaning =
           R"(Share of a list by which each priority after the highest is lifted: "0.5:0.2" for three)",
       .normalise = normalise_factors});
  policy.check_priorities = [](const Settings& settings, std::size_t priorities) {
    check_factors(settings, "gamma", priorities);
  };
  return policy;
}

}  // namespace arcsweep
