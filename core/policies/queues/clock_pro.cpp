// CLOCK-Pro. S. Jiang, F. Chen and X. Zhang, "CLOCK-Pro: An Effective Improvement of the CLOCK Replacement",
// USENIX ATC 2005. A cold page that is used again during its test, before the hot hand passes it, turns hot.
//
// Each of the paper's hands stops at only one kind of page. So its one clock is kept as a list for each kind,
// with the hand at the oldest end, and a stamp on each page tells its place in the clock.
#include <algorithm>
#include <utility>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class ClockPro {
 public:
  explicit ClockPro(const Setup& setup)
      : c_(setup.size),
        cold_min_(setup.settings.whole("cold_min")),
        cold_max_(setup.settings.whole("cold_max")),
        cold_target_(cold_min_),
        history_size_(setup.settings.whole("history_size")),
        as_program_(setup.settings.text("variant") == "program"),
        lists_(setup, 4, Touched::seldom),
        places_(setup, Touched::seldom) {}

  [[nodiscard]] static Mark settled() { return referenced; }

  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const bool repeats =
        std::exchange(repeat_, {page, access.position + 1}) == std::pair(page, access.position);
    if (ledger.holds(page)) {
      if (!as_program_ || !repeats) ledger.set_mark(page, referenced);
      return ledger.hit(access);
    }
    filling_ = filling_ && fits_hot(access.size);
    while (!ledger.fits(access)) run_cold_hand(ledger);
    if (filling_) {
      to_head(hot, page, false, ledger);
    } else if (lists_.list_of(page) != ghosts || !promote(page, ledger)) {
      to_head(cold, page, true, ledger);
    }
    ledger.insert(access);
  }

  [[nodiscard]] double target() const { return static_cast<double>(cold_target_); }

 private:
  // Ghosts are older than all cold pages. Those that the hot hand has passed are older than the rest.
  enum : PageLists::List { hot, cold, passed, ghosts };
  static constexpr Mark referenced = 1;

  struct Place {
    std::uint64_t stamp : 63;
    bool on_test : 1;
  };

  [[nodiscard]] bool fits_hot(std::uint64_t size) const {
    return lists_.size(hot) + size <= c_ - cold_target_;
  }

  [[nodiscard]] bool behind_hot_hand(Page page) const {
    return page != no_page && places_[page].stamp < places_[lists_.oldest(hot)].stamp;
  }

  void to_head(PageLists::List list, Page page, bool on_test, Ledger& ledger) {
    lists_.push(list, page);
    places_[page] = {++stamps_, on_test};
    ledger.set_mark(page, 0);
  }

  void run_cold_hand(Ledger& ledger) {
    const Page page = lists_.oldest(lists_.empty(passed) ? cold : passed);
    if (page == no_page) return step_hot_hand(ledger);
    const bool used = ledger.mark(page) == referenced;
    if (!places_[page].on_test) {
      lists_.remove(page);
    } else if (!used) {
      lists_.move(ghosts, page);
      while (lists_.size(ghosts) > history_size_) forget_oldest_ghost();
    } else if (promote(page, ledger)) {
      return;
    }
    used && !as_program_ ? to_head(cold, page, true, ledger) : ledger.evict(page);
  }

  // A page that fails is left in no list.
  bool promote(Page page, Ledger& ledger) {
    const std::uint64_t size = ledger.size_of(page);
    lists_.remove(page);
    adapt(true, size);
    while (!fits_hot(size)) {
      if (size > c_ - cold_target_ || behind_hot_hand(page)) return false;
      step_hot_hand(ledger);
    }
    to_head(hot, page, false, ledger);
    end_tests(ledger);
    return true;
  }

  void step_hot_hand(Ledger& ledger) {
    const Page page = lists_.pop(hot);
    to_head(ledger.mark(page) == referenced ? hot : cold, page, false, ledger);
    if (!lists_.empty(hot)) end_tests(ledger);
  }

  void end_tests(Ledger& ledger) {
    while (behind_hot_hand(lists_.oldest(ghosts))) forget_oldest_ghost();
    while (behind_hot_hand(lists_.oldest(cold))) {
      const Page page = lists_.pop(cold);
      if (places_[page].on_test) adapt(ledger.mark(page) == referenced, lists_.size_of(page));
      places_[page].on_test = false;
      lists_.push(passed, page);
    }
  }

  void forget_oldest_ghost() { adapt(false, lists_.size_of(lists_.pop(ghosts))); }

  void adapt(bool used_on_test, std::uint64_t size) {
    cold_target_ = used_on_test ? std::min(cold_max_, cold_target_ + size)
                                : cold_target_ - std::min(size, cold_target_ - cold_min_);
  }

  std::uint64_t c_;
  std::uint64_t cold_min_;
  std::uint64_t cold_max_;
  std::uint64_t cold_target_;
  std::uint64_t history_size_;
  bool as_program_;
  bool filling_ = true;
  std::uint64_t stamps_ = 0;
  std::pair<Page, Position> repeat_{no_page, 0};  // The access that would repeat the latest.
  PageLists lists_;
  PageArray<Place> places_;
};

void check_clock_pro(Settings& settings, const Scale& /*scale*/) {
  for (const char* section : {"cold_min", "cold_max", "history_size"}) give_one_page(settings, section);
  if (settings.number("cold_min") > settings.number("cold_max"))
    throw ParameterError("cold_min", "it is above cold_max", "Lower cold_min, or raise cold_max.");
}

}  // namespace

Policy clock_pro_policy() {
  return {
      .name = "clock-pro",
      .summary = "LIRS on a clock: cold pages turn hot if they are reused soon enough",
      .parameters = {{"cold_min", Kind::pages, "0.01c", "Least, and first, target size of the cold pages",
                      "0", "c"},
                     {"cold_max", Kind::pages, "0.99c", "Greatest target size of the cold pages", "0", "c"},
                     {"history_size", Kind::pages, "c", "Size of the ghosts"},
                     {.name = "variant",
                      .kind = Kind::choice,
                      .fallback = "paper",
                      .meaning = "Whose rules hold where the paper and its authors' program differ",
                      .choices = {"paper", "program"}}},
      .units = Units::objects_or_bytes,
      .rules = rules<ClockPro>,
      .demand = per_access_demand<25, PageLists::bytes_per_page + 8>,
      .check = check_clock_pro};
}

}  // namespace arcsweep
