// Cacheus. L. V. Rodriguez, F. Yusuf, S. Lyons, E. Paz, R. Rangaswami, J. Liu, M. Zhao and G. Narasimhan,
// "Learning Cache Replacement with CACHEUS", FAST 2021. Its experts are SR-LRU, which keeps scans in SR and
// out of R, and CR-LFU, which holds on to part of a loop by evicting the most recent of the least frequent.
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <arcsweep/policy.hpp>

#include "core/parts/rising_heap.hpp"
#include "core/policies/learned/experts.hpp"
#include "core/policies/learned/learning_rate.hpp"

namespace arcsweep {
namespace {

class Cacheus {
 public:
  explicit Cacheus(const Setup& setup)
      : c_(setup.size),
        sr_target_(setup.settings.whole("sr_init")),
        experts_(setup.settings),
        rate_(setup.settings.number("learning_rate")),
        lists_(setup, 4),
        cr_lfu_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    if (++period_requests_ >= period_) end_period();
    if (ledger.holds(access.page)) {
      hit(access, ledger);
    } else {
      miss(access, ledger);
      period_ = objects_to_fill(cr_lfu_.count(), ledger);
    }
  }

  [[nodiscard]] double target() const { return static_cast<double>(sr_target_); }

 private:
  enum : PageLists::List { r = 2, sr };  // After the experts' ghosts.
  static constexpr Mark is_new = 1;      // It entered SR unknown. Its ghost in SR-LRU's history stays marked.
  static constexpr Mark demoted = 2;

  [[nodiscard]] std::uint64_t r_target() const { return c_ - sr_target_; }

  void hit(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    ++period_hits_;
    cr_lfu_.rank(page) = {cr_lfu_.rank(page).first + 1, ~access.position};
    if ((ledger.mark(page) & demoted) != 0) {
      sr_target_ = c_ - grown(r_target(), access.size, new_ghosts_, demoted_);
      demoted_ -= access.size;
      ledger.set_mark(page, ledger.mark(page) & ~demoted);
    }
    if (lists_.list_of(page) == sr) {
      while (!lists_.empty(r) && lists_.size(r) + access.size > r_target()) demote(ledger);
    }
    lists_.move(r, page);
    ledger.hit(access);
  }

  void miss(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const Expert blamed = lists_.list_of(page);
    if (blamed != PageLists::none) {
      lists_.remove(page);
      if (forget(page, ledger)) sr_target_ = grown(sr_target_, lists_.size_of(page), demoted_, new_ghosts_);
      experts_.blame(blamed, rate_.value());
    }
    cr_lfu_.rank(page) = {blamed == PageLists::none ? 1 : cr_lfu_.rank(page).first, ~access.position};
    if (filling_ && fill(access, ledger)) return;
    filling_ = false;
    while (!ledger.fits(access)) evict(ledger);
    insert(blamed == PageLists::none ? sr : r, access, ledger);
    if (blamed == PageLists::none) ledger.set_mark(page, is_new);
    while (!lists_.empty(r) && lists_.size(r) >= r_target()) demote(ledger);
  }

  bool fill(const Access& access, Ledger& ledger) {
    const bool fits_r = lists_.empty(sr) && lists_.size(r) + access.size <= r_target();
    if (!fits_r && (lists_.size(sr) + access.size > sr_target_ || !ledger.fits(access))) return false;
    insert(fits_r ? r : sr, access, ledger);
    return true;
  }

  void insert(PageLists::List list, const Access& access, Ledger& ledger) {
    lists_.push(list, access.page);
    cr_lfu_.push(access.page);
    ledger.insert(access);
  }

  void demote(Ledger& ledger) {
    const Page page = lists_.pop(r);
    lists_.push(sr, page);
    ledger.set_mark(page, ledger.mark(page) | demoted);
    demoted_ += lists_.size_of(page);
  }

  void evict(Ledger& ledger) {
    const auto choice = experts_.choose(lists_.oldest(lists_.empty(sr) ? r : sr), cr_lfu_.least());
    const Mark mark = ledger.mark(choice.victim);
    const std::uint64_t size = lists_.size_of(choice.victim);
    if ((mark & demoted) != 0) demoted_ -= size;
    cr_lfu_.remove(choice.victim);
    const bool remembered =
        experts_.evict(choice, lists_, ledger, [&](Page ghost) { forget(ghost, ledger); });
    if (remembered && choice.expert == recency_expert && (mark & is_new) != 0) {
      ledger.set_mark(choice.victim, is_new);
      new_ghosts_ += size;
    }
  }

  // Says whether the ghost was new.
  bool forget(Page ghost, Ledger& ledger) {
    if (ledger.mark(ghost) != is_new) return false;
    ledger.set_mark(ghost, 0);
    new_ghosts_ -= lists_.size_of(ghost);
    return true;
  }

  // As in ARC, a hit among few objects moves the target further than one among many.
  [[nodiscard]] std::uint64_t grown(std::uint64_t target, std::uint64_t size, std::uint64_t others,
                                    std::uint64_t alike) const {
    const double ratio = static_cast<double>(others) / static_cast<double>(std::max(size, alike));
    const auto step = static_cast<std::uint64_t>(std::max(1.0, std::floor(ratio + 0.5)));
    return std::max(target, std::min(c_ - size, target + size * step));
  }

  void end_period() {
    const double hit_ratio = std::exchange(period_hits_, 0) / std::exchange(period_requests_, 0);
    rate_.end_period(period_, hit_ratio, experts_.random());
  }

  std::uint64_t c_;
  std::uint64_t sr_target_;
  // The room that those marked take.
  std::uint64_t demoted_ = 0;
  std::uint64_t new_ghosts_ = 0;
  bool filling_ = true;
  double period_ = std::numeric_limits<double>::infinity();
  double period_requests_ = 0;
  double period_hits_ = 0;
  Experts experts_;
  LearningRate rate_;
  PageLists lists_;
  RisingHeap<> cr_lfu_;  // By count, and then the most recent first.
};

void check_cacheus(Settings& settings, const Scale& /*scale*/) {
  give_one_page(settings, "sr_init");
  give_one_page(settings, "history_size");
}

}  // namespace

Policy cacheus_policy() {
  return {.name = "cacheus",
          .summary = "LeCaR with experts that resist scans and loops, and a learning rate that adapts",
          .parameters = Experts::with_parameters(
              {{"sr_init", Kind::pages, "0.01c",
                "First target size of SR, the list for objects not yet reused", "0", "c"},
               {"learning_rate", Kind::real, "0", "First learning rate; 0 for one that suits the size", "0",
                "1"}}),
          .units = Units::objects_or_bytes,
          .rules = rules<Cacheus>,
          .demand = per_access_demand<95, PageLists::bytes_per_page + RisingHeap<>::bytes_per_page>,
          .check = check_cacheus};
}

}  // namespace arcsweep
