// LIRS. S. Jiang and X. Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to
// Improve Buffer Cache Performance", SIGMETRICS 2002.
//
// The stack S is in order of recency and ends at the oldest LIR block, so a block is in it if it was used
// after that one. S is therefore never built; only a bounded S needs a list of its HIR blocks.
#include <arcsweep/errors.hpp>
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class Lirs {
 public:
  explicit Lirs(const Setup& setup)
      : l_hirs_(setup.settings.whole("hir")),
        l_lirs_(setup.size - l_hirs_),
        stack_size_(setup.settings.whole("stack_size")),
        lir_(setup),
        q_(setup, 1),
        stacked_hir_(setup, 1, stack_size_ == 0 ? Touched::never : Touched::often),
        last_(setup) {}

  static Mark settled() { return is_lir; }

  // For a HIR block, resident or not.
  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    if (stack_size_ != 0) prune(ledger);
    // The LIR set takes any block while it has room, and after that those that return while in S.
    const bool becomes_lir =
        lir_size_ + access.size <= l_lirs_ || (access.size <= l_lirs_ && in_stack(page, ledger));
    if (ledger.holds(page)) {
      q_.remove(page);
      ledger.hit(access);
    } else {
      if (!becomes_lir && access.size > l_hirs_) return ledger.bypass(access);
      while (!ledger.fits(access)) ledger.evict(q_.empty(0) ? take_bottom(ledger) : q_.pop(0));
      ledger.insert(access);
    }
    if (stack_size_ != 0 && stacked_hir_.list_of(page) != PageLists::none) stacked_hir_.remove(page);
    if (becomes_lir) {
      for (lir_size_ += access.size; lir_size_ > l_lirs_;) q_.push(0, take_bottom(ledger));
      ledger.set_mark(page, is_lir);
    } else {
      q_.push(0, page);
      last_[page] = RecencyOrder::now(ledger);
      if (stack_size_ != 0) stacked_hir_.push(0, page);
    }
  }

 private:
  static constexpr Mark is_lir = 1;

  // The LIR block at the bottom of S becomes a HIR block.
  Page take_bottom(Ledger& ledger) {
    const Page page = lir_.oldest(ledger);
    ledger.set_mark(page, 0);
    lir_size_ -= ledger.size_of(page);
    return page;
  }

  bool in_stack(Page page, const Ledger& ledger) {
    if (stack_size_ != 0) return stacked_hir_.list_of(page) != PageLists::none;
    return lir_.is_after_oldest(last_[page], ledger);
  }

  void prune(const Ledger& ledger) {
    while (!stacked_hir_.empty(0) && (lir_size_ + stacked_hir_.size(0) > stack_size_ ||
                                      !lir_.is_after_oldest(last_[stacked_hir_.oldest(0)], ledger))) {
      stacked_hir_.pop(0);
    }
  }

  std::uint64_t l_hirs_;
  std::uint64_t l_lirs_;
  std::uint64_t stack_size_;
  std::uint64_t lir_size_ = 0;
  RecencyOrder lir_;
  PageLists q_;  // The resident HIR blocks.
  PageLists stacked_hir_;
  PageArray<Position> last_;  // When a block was last used and left HIR.
};

void check_lirs(Settings& settings, const Scale& scale) {
  give_one_page(settings, "hir");
  const std::uint64_t stack_size = settings.whole("stack_size");
  if (stack_size != 0 && stack_size < scale.size) {
    throw ParameterError("stack_size", "the stack is smaller than the cache",
                         R"(Give at least "c", or 0 for a stack without a bound.)");
  }
}

}  // namespace

Policy lirs_policy() {
  return {.name = "lirs",
          .summary = "Keeps the pages with the fewest others between their last two uses",
          .parameters = {{"hir", Kind::pages, "0.01c", "Room for resident HIR blocks", "0", "c"},
                         {"stack_size", Kind::pages, "0", "Bound on the stack S, at least c; 0 for none"}},
          .units = Units::objects_or_bytes,
          .needs_recency = true,
          .rules = rules<Lirs>,
          .demand = per_access_demand<32, 2 * PageLists::bytes_per_page + sizeof(Position)>,
          .check = check_lirs};
}

}  // namespace arcsweep
