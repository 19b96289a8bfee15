// CLOCK-Pro. S. Jiang, F. Chen and X. Zhang, "CLOCK-Pro: An Effective Improvement of the CLOCK Replacement",
// USENIX ATC 2005. A cold page that is used again during its test, before the hot hand passes it, turns hot.
//
// Each of the paper's hands stops at only one kind of page. So its one clock is kept as a queue for each
// kind, with the hand at the oldest end, and a stamp on each page tells its place in the clock.
#include <algorithm>
#include <utility>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class ClockPro {
 public:
  struct Entry {
    Page page;
    bool on_test;
    std::uint64_t size;
    std::uint64_t stamp;
  };

  explicit ClockPro(const Setup& setup)
      : c_(setup.size),
        cold_min_(setup.settings.whole("cold_min")),
        cold_max_(setup.settings.whole("cold_max")),
        cold_target_(cold_min_),
        history_size_(setup.settings.whole("history_size")),
        as_program_(setup.settings.text("variant") == "program"),
        clock_(setup) {}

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
    ledger.insert(access);
    Entry entry{.page = page, .size = access.size};
    if (filling_) return to_head(hot, entry, false, ledger);
    if (const Entry* ghost = clock_.find(page, ghosts)) {
      entry.stamp = ghost->stamp;
      clock_.remove(page, ghost->size, ghosts);
      if (promote(entry, ledger)) return;
    }
    to_head(cold, entry, true, ledger);
  }

  [[nodiscard]] double target() const { return static_cast<double>(cold_target_); }

 private:
  // Ghosts are older than all cold pages. Those that the hot hand has passed are older than the rest.
  enum Queue : std::uint8_t { hot, cold, passed, ghosts };
  static constexpr Mark referenced = 1;

  [[nodiscard]] bool fits_hot(std::uint64_t size) const {
    return clock_.size(hot) + size <= c_ - cold_target_;
  }
  [[nodiscard]] bool behind_hot_hand(const Entry& entry) { return entry.stamp < clock_.oldest(hot).stamp; }

  void to_head(Queue queue, const Entry& entry, bool on_test, Ledger& ledger) {
    clock_.push({entry.page, on_test, entry.size, ++stamps_}, queue);
    ledger.set_mark(entry.page, 0);
  }

  Entry take_oldest(Queue queue, const Ledger& ledger) {
    ledger.prefetch(clock_.upcoming(queue));
    return clock_.pop(queue);
  }

  void run_cold_hand(Ledger& ledger) {
    if (clock_.empty(passed) && clock_.empty(cold)) return step_hot_hand(ledger);
    const Entry entry = take_oldest(clock_.empty(passed) ? cold : passed, ledger);
    const bool used = ledger.mark(entry.page) == referenced;
    if (entry.on_test && used && promote(entry, ledger)) return;
    if (entry.on_test && !used) {
      clock_.push_findable(entry, ghosts);
      while (clock_.size(ghosts) > history_size_) adapt(false, clock_.pop(ghosts).size);
    }
    used && !as_program_ ? to_head(cold, entry, true, ledger) : ledger.evict(entry.page);
  }

  // Of a page that has been taken out of the clock. It stays out if it fails.
  bool promote(const Entry& entry, Ledger& ledger) {
    adapt(true, entry.size);
    while (!fits_hot(entry.size)) {
      if (entry.size > c_ - cold_target_ || behind_hot_hand(entry)) return false;
      step_hot_hand(ledger);
    }
    to_head(hot, entry, false, ledger);
    end_tests(ledger);
    return true;
  }

  void step_hot_hand(Ledger& ledger) {
    const Entry entry = take_oldest(hot, ledger);
    to_head(ledger.mark(entry.page) == referenced ? hot : cold, entry, false, ledger);
    if (!clock_.empty(hot)) end_tests(ledger);
  }

  void end_tests(const Ledger& ledger) {
    while (!clock_.empty(ghosts) && behind_hot_hand(clock_.oldest(ghosts)))
      adapt(false, clock_.pop(ghosts).size);
    while (!clock_.empty(cold) && behind_hot_hand(clock_.oldest(cold))) {
      Entry entry = take_oldest(cold, ledger);
      if (std::exchange(entry.on_test, false)) adapt(ledger.mark(entry.page) == referenced, entry.size);
      clock_.push(entry, passed);
    }
  }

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
  detail::GappedQueues<Entry, 4> clock_;
};

void check_clock_pro(Settings& settings, const Scale& /*scale*/) {
  for (const char* section : {"cold_min", "cold_max", "history_size"}) give_one_page(settings, section);
  if (settings.number("cold_min") > settings.number("cold_max"))
    throw ParameterError("cold_min", "it is above cold_max", "Lower cold_min, or raise cold_max.");
}

Demand clock_pro_demand(const Settings& settings, const Scale& scale) {
  return {
      40 * static_cast<double>(scale.trace.accesses),
      detail::GappedQueues<ClockPro::Entry>::bytes(scale, 2 * scale.size + settings.whole("history_size"))};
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
      .demand = clock_pro_demand,
      .check = check_clock_pro};
}

}  // namespace arcsweep
