// LIRS. S. Jiang and X. Zhang, "LIRS: An Efficient Low Inter-reference Recency Set Replacement Policy to
// Improve Buffer Cache Performance", SIGMETRICS 2002.
//
// The stack S is in order of recency and ends at the oldest LIR block, so a block is in it if it was used
// after that one. S is therefore never built; only a bounded S needs a list of its HIR blocks.
#include "core/error.hpp"
#include "core/policies/baselines/sections.hpp"
#include "core/replay/page_lists.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {
namespace {

class Lirs {
 public:
  explicit Lirs(const Setup& setup)
      : l_hirs_(setup.settings.whole("hir")),
        l_lirs_(setup.size - l_hirs_),
        stack_size_(setup.settings.whole("stack_size")),
        resident_(setup.trace.shape.footprint, 2),
        stacked_hir_(stack_size_ == 0 ? 0 : setup.trace.shape.footprint, 1),
        last_(setup.trace.shape.footprint) {}

  void access(const Access& access, Ledger& ledger) {
    const PageLists::List found = resident_.list_of(access.page);
    if (found == PageLists::none) {
      if (resident_.size(q) == l_hirs_) ledger.evict(resident_.pop(q));
      ledger.insert(access);
    } else {
      resident_.remove(access.page);
      ledger.hit(access);
    }
    last_[access.page] = access.position;

    if (resident_.size(lir) < l_lirs_) {  // A LIR block, or one of the first to come.
      resident_.push(lir, access.page);
    } else if (take_from_stack(access)) {
      resident_.push(lir, access.page);
      resident_.push(q, resident_.pop(lir));
    } else {
      resident_.push(q, access.page);
      if (stack_size_ != 0) stacked_hir_.push(0, access.page);
    }
    if (stack_size_ != 0) prune();
  }

 private:
  enum : PageLists::List { lir, q };

  [[nodiscard]] bool above_bottom(Position use) const {
    return !resident_.empty(lir) && use > last_[resident_.oldest(lir)];
  }

  // Whether a HIR block was in S.
  bool take_from_stack(const Access& access) {
    if (stack_size_ == 0) return access.previous != no_position && above_bottom(access.previous);
    if (stacked_hir_.list_of(access.page) == PageLists::none) return false;
    stacked_hir_.remove(access.page);
    return true;
  }

  void prune() {
    while (!stacked_hir_.empty(0) &&
           (l_lirs_ + stacked_hir_.size(0) > stack_size_ || !above_bottom(last_[stacked_hir_.oldest(0)]))) {
      stacked_hir_.pop(0);
    }
  }

  std::uint64_t l_hirs_;
  std::uint64_t l_lirs_;
  std::uint64_t stack_size_;
  PageLists resident_;  // The LIR blocks by recency, and Q, the resident HIR blocks.
  PageLists stacked_hir_;
  std::vector<Position> last_;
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
          .make = make_per_access<Lirs>,
          .demand = per_access_demand<12, 2 * PageLists::bytes_per_page + sizeof(Position)>,
          .check = check_lirs};
}

}  // namespace arcsweep
