// LIRS. S. Jiang and X. Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to
// Improve Buffer Cache Performance", SIGMETRICS 2002.
//
// The stack S is in order of recency and ends at the oldest LIR block, so a block is in it if it was used
// after that one. S is therefore never built; only a bounded S needs a queue of its HIR blocks.
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Lirs {
 public:
  struct Stacked {
    Page page;
    std::uint64_t size;
    Position time;
  };

  explicit Lirs(const Setup& setup)
      : l_hirs_(setup.settings.whole("hir")),
        l_lirs_(setup.size - l_hirs_),
        stack_size_(setup.settings.whole("stack_size")),
        lir_(setup),
        q_(setup),
        stacked_hir_(setup, stack_size_ == 0 ? Touched::never : Touched::often),
        last_(setup, stack_size_ == 0 ? Touched::often : Touched::never) {}

  static constexpr bool needs_recency = true;
  static Mark settled() { return is_lir; }

  // For a HIR block, resident or not.
  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const Stacked* stacked = stack_size_ != 0 ? find_within_bound(page) : nullptr;
    const Position last = stack_size_ == 0 ? last_[page] : stacked != nullptr ? stacked->time : 0;
    // The LIR set takes any block while it has room, and after that those that return while in S.
    const bool becomes_lir =
        lir_size_ + access.size <= l_lirs_ || (access.size <= l_lirs_ && lir_.is_after_oldest(last, ledger));
    if (ledger.holds(page)) {
      q_.remove(page, access.size);
      ledger.hit(access);
    } else {
      if (!becomes_lir && access.size > l_hirs_) return ledger.bypass(access);
      while (!ledger.fits(access)) ledger.evict(take_victim(ledger));
      ledger.insert(access);
    }
    if (stacked != nullptr) stacked_hir_.remove(page, stacked->size);
    if (becomes_lir) {
      for (lir_size_ += access.size; lir_size_ > l_lirs_;) q_.push_findable(take_bottom(ledger));
      return ledger.set_mark(page, is_lir);
    }
    q_.push_findable({page, access.size});
    if (stack_size_ != 0) return stacked_hir_.push_findable({page, access.size, RecencyOrder::now(ledger)});
    last_[page] = RecencyOrder::now(ledger);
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
    const Page page = lir_.oldest(ledger);
    ledger.set_mark(page, 0);
    lir_size_ -= ledger.size_of(page);
    return {page, ledger.size_of(page)};
  }

  // Blocks below the bottom of S need not be pruned: being the oldest, they never push another out.
  const Stacked* find_within_bound(Page page) {
    while (lir_size_ + stacked_hir_.size() > stack_size_) stacked_hir_.pop();
    return stacked_hir_.find(page);
  }

  std::uint64_t l_hirs_;
  std::uint64_t l_lirs_;
  std::uint64_t stack_size_;
  std::uint64_t lir_size_ = 0;
  RecencyOrder lir_;
  detail::GappedQueues<detail::SizedPage> q_;  // The resident HIR blocks.
  // When a block was last used and left HIR: with a bound on S, and without.
  detail::GappedQueues<Stacked> stacked_hir_;
  PageArray<Position> last_;
};

void check_lirs(Settings& settings, const Scale& scale) {
  give_one_page(settings, "hir");
  const std::uint64_t stack_size = settings.whole("stack_size");
  if (stack_size != 0 && stack_size < scale.size) {
    throw ParameterError("stack_size", "the stack is smaller than the cache",
                         R"(Give at least "c", or 0 for a stack without a bound.)");
  }
}

Demand lirs_demand(const Settings& settings, const Scale& scale) {
  const std::uint64_t bound = settings.whole("stack_size");
  const std::uint64_t stack = bound == 0 ? scale.trace.footprint * sizeof(Position)
                                         : detail::GappedQueues<Lirs::Stacked>::bytes(scale, bound);
  return {40 * static_cast<double>(scale.trace.accesses),
          stack + detail::GappedQueues<detail::SizedPage>::bytes(scale, scale.size)};
}

}  // namespace

Policy lirs_policy() {
  return {.name = "lirs",
          .summary = "Keeps the pages with the fewest others between their last two uses",
          .parameters = {{"hir", Kind::pages, "0.01c", "Room for resident HIR blocks", "0", "c"},
                         {"stack_size", Kind::pages, "0", "Bound on the stack S, at least c; 0 for none"}},
          .units = Units::objects_or_bytes,
          .rules = rules<Lirs>,
          .demand = lirs_demand,
          .check = check_lirs};
}

}  // namespace arcsweep
