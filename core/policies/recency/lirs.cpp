// LIRS. S. Jiang and X. Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to
// Improve Buffer Cache Performance", SIGMETRICS 2002.
//
// The stack S is in order of recency and ends at the oldest LIR block, so a block is in it if it was used
// after that one. S is therefore never built; only a bounded S needs a list of its HIR blocks.
#include <arcsweep/policy.hpp>

#include "core/error.hpp"

namespace arcsweep {
namespace {

class Lirs {
 public:
  explicit Lirs(const Setup& setup)
      : l_hirs_(setup.settings.whole("hir")),
        l_lirs_(setup.size - l_hirs_),
        stack_size_(setup.settings.whole("stack_size")),
        resident_(setup, 2),
        stacked_hir_(setup, 1, stack_size_ == 0 ? Touched::never : Touched::often),
        last_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const bool was_lir = resident_.list_of(page) == lir;
    // The LIR set takes any block while it has room, and after that those that return while in S.
    const bool is_lir =
        was_lir || resident_.size(lir) + access.size <= l_lirs_ || (access.size <= l_lirs_ && in_stack(page));
    if (ledger.holds(page)) {
      resident_.remove(page);
      ledger.hit(access);
    } else {
      if (!is_lir && access.size > l_hirs_) return ledger.bypass(access);
      while (!ledger.fits(access)) ledger.evict(resident_.pop(resident_.empty(q) ? lir : q));
      ledger.insert(access);
    }
    last_[page] = access.position + 1;
    resident_.push(is_lir ? lir : q, page);
    while (resident_.size(lir) > l_lirs_) resident_.push(q, resident_.pop(lir));
    if (stack_size_ != 0) bound_stack(page, is_lir);
  }

 private:
  enum : PageLists::List { lir, q };

  [[nodiscard]] bool above_bottom(Page page) const {
    return !resident_.empty(lir) && last_[page] > last_[resident_.oldest(lir)];
  }

  // Of a HIR block.
  [[nodiscard]] bool in_stack(Page page) const {
    return stack_size_ == 0 ? above_bottom(page) : stacked_hir_.list_of(page) != PageLists::none;
  }

  void bound_stack(Page used, bool is_lir) {
    if (stacked_hir_.list_of(used) != PageLists::none) stacked_hir_.remove(used);
    if (!is_lir) stacked_hir_.push(0, used);
    while (!stacked_hir_.empty(0) && (resident_.size(lir) + stacked_hir_.size(0) > stack_size_ ||
                                      !above_bottom(stacked_hir_.oldest(0)))) {
      stacked_hir_.pop(0);
    }
  }

  std::uint64_t l_hirs_;
  std::uint64_t l_lirs_;
  std::uint64_t stack_size_;
  PageLists resident_;  // The LIR blocks by recency, and Q, the resident HIR blocks.
  PageLists stacked_hir_;
  PageArray<Position> last_;  // From 1, so that 0 means never.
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
          .rules = rules<Lirs>,
          .demand = per_access_demand<12, 2 * PageLists::bytes_per_page + sizeof(Position)>,
          .check = check_lirs};
}

}  // namespace arcsweep
