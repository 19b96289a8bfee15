// LIRS. S. Jiang and X. Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to
// Improve Buffer Cache Performance", SIGMETRICS 2002.
#include <algorithm>

#include <arcsweep/policy.hpp>

#include "core/parts/admission.hpp"
#include "core/policies/recency/lirs_stacks.hpp"

namespace arcsweep {
namespace {

template <class Stack>
class Lirs {
 public:
  explicit Lirs(const Setup& setup)
      : l_hirs_(setup.settings.whole("hir")),
        l_lirs_(setup.size - l_hirs_),
        stack_size_(setup.settings.whole("stack_size")),
        lir_(setup),
        q_(setup),
        s_(setup, stack_size_ != 0) {}

  static constexpr bool needs_recency = true;
  static Mark settled() { return is_lir; }

  // For a HIR block, resident or not.
  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const bool in_s = s_.holds(page, stack_size_ - lir_size_, lir_, ledger);
    // The LIR set takes any block while it has room, and after that those that return while in S.
    const bool becomes_lir = lir_size_ + access.size <= l_lirs_ || (in_s && access.size <= l_lirs_);
    if (ledger.holds(page)) {
      q_.remove(page, access.size);
      ledger.hit(access);
    } else {
      if (!becomes_lir && access.size > l_hirs_) return ledger.bypass(access);
      while (!ledger.fits(access)) ledger.evict(take_victim(ledger));
      ledger.insert(access);
    }
    s_.erase(page);
    if (becomes_lir) {
      for (lir_size_ += access.size; lir_size_ > l_lirs_;) q_.push_findable(take_bottom(ledger));
      return ledger.set_mark(page, is_lir);
    }
    q_.push_findable({page, access.size});
    s_.push(access, RecencyOrder::now(ledger));
  }

 private:
  static constexpr Mark is_lir = 1;

  Page take_victim(Ledger& ledger) {
    if (q_.empty()) return take_bottom(ledger).page;
    ledger.prefetch_mark(q_.upcoming());
    return q_.pop().page;
  }

  // The LIR block at the bottom of S becomes a HIR block.
  detail::SizedPage take_bottom(Ledger& ledger) {
    const Page page = lir_.pop(ledger);
    ledger.set_mark(page, 0);
    lir_size_ -= ledger.size_of(page);
    return {page, ledger.size_of(page)};
  }

  std::uint64_t l_hirs_;
  std::uint64_t l_lirs_;
  std::uint64_t stack_size_;
  std::uint64_t lir_size_ = 0;
  RecencyOrder lir_;
  detail::GappedQueues<detail::SizedPage> q_;  // The resident HIR blocks.
  Stack s_;
};

detail::Rules lirs_rules(const Settings& settings) {
  detail::Rules chosen = rules<Lirs<KeptStack>>(settings);
  chosen.make = [](std::span<const Setup> setups, bool screened) {
    const bool sees_all = std::ranges::none_of(
        setups, [](const Setup& setup) { return setup.in_bytes || has_gate(setup.settings); });
    return (sees_all ? rules<Lirs<TracedStack>> : rules<Lirs<KeptStack>>)(setups.front().settings)
        .make(setups, screened);
  };
  return chosen;
}

void check_lirs(Settings& settings, const Scale& scale) {
  give_one_page(settings, "hir");
  const std::uint64_t stack_size = settings.whole("stack_size");
  if (stack_size != 0 && stack_size < scale.size) {
    throw ParameterError("stack_size", "the stack is smaller than the cache",
                         R"(Give at least "c", or 0 for a stack without a bound.)");
  }
}

Demand lirs_demand(const Settings& settings, const Scale& scale) {
  const std::uint64_t stack = scale.in_bytes || has_gate(settings)
                                  ? KeptStack::bytes(scale, settings.whole("stack_size"))
                                  : PositionSet::bytes(scale.trace.accesses);
  return {32 * static_cast<double>(scale.trace.accesses),
          stack + detail::GappedQueues<detail::SizedPage>::bytes(scale, scale.size)};
}

}  // namespace

Policy lirs_policy() {
  return {.name = "lirs",
          .summary = "Keeps the pages with the fewest others between their last two uses",
          .parameters = {{"hir", Kind::pages, "0.01c", "Room for resident HIR blocks", "0", "c"},
                         {"stack_size", Kind::pages, "0", "Bound on the stack S, at least c; 0 for none"}},
          .units = Units::objects_or_bytes,
          .rules = lirs_rules,
          .demand = lirs_demand,
          .check = check_lirs};
}

}  // namespace arcsweep
