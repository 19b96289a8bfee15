// A variant of ARC (Megiddo and Modha, FAST 2003) to start from. With its defaults it is ARC. It adds two
// ideas: a page must be hit `patience` times in T1 before it counts as frequent, and `gain` scales the steps
// of p.
//
//   sweep --trace FILE --policy patient_arc.cpp --sizes 1%,10% --set patience=1,2,3 --set gain=0.5,1,2
#include <algorithm>
#include <cstdint>
#include <vector>

#include <arcsweep/policy.hpp>

using namespace arcsweep;

class PatientArc {
 public:
  explicit PatientArc(const Setup& setup)
      : c_(setup.size),
        patience_(setup.settings.whole("patience")),
        gain_(setup.settings.number("gain")),
        lists_(setup, 4) {}

  void access(const Access& x, Ledger& ledger) {
    switch (lists_.list_of(x.page)) {
      case t1:
        return hit_in_t1(x, ledger);
      case t2:
        lists_.move(t2, x.page);
        return ledger.hit(x);
      case b1:  // T1 was too small.
        p_ = std::min(static_cast<double>(c_), p_ + step(x, b1, b2));
        return fetch_into_t2(x, false, ledger);
      case b2:  // T2 was too small.
        p_ = std::max(0.0, p_ - step(x, b2, b1));
        return fetch_into_t2(x, true, ledger);
      default:
        return fetch_into_t1(x, ledger);
    }
  }

  [[nodiscard]] std::vector<std::int64_t> extras() const { return {deferred_}; }
  [[nodiscard]] double target() const { return p_; }

 private:
  // Pages seen once lately, pages seen again, and the ghosts of each.
  enum : PageLists::List { t1, t2, b1, b2 };

  [[nodiscard]] double size(PageLists::List list) const { return static_cast<double>(lists_.size(list)); }

  [[nodiscard]] double step(const Access& x, PageLists::List own, PageLists::List other) const {
    return gain_ * static_cast<double>(x.size) * std::max(1.0, size(other) / size(own));
  }

  // A page's mark counts its hits in T1.
  void hit_in_t1(const Access& x, Ledger& ledger) {
    const Mark hits = ledger.mark(x.page) + 1;
    ledger.set_mark(x.page, hits);
    deferred_ += hits < patience_ ? 1 : 0;
    lists_.move(hits < patience_ ? t1 : t2, x.page);
    ledger.hit(x);
  }

  void fetch_into_t2(const Access& x, bool x_in_b2, Ledger& ledger) {
    while (!ledger.fits(x)) replace(x_in_b2, ledger);
    lists_.move(t2, x.page);
    ledger.insert(x);
  }

  void fetch_into_t1(const Access& x, Ledger& ledger) {
    while (lists_.size(t1) + lists_.size(b1) + x.size > c_) {
      if (lists_.empty(b1)) {
        ledger.evict(lists_.pop(t1));
      } else {
        lists_.pop(b1);
      }
    }
    while (ledger.used() + lists_.size(b1) + lists_.size(b2) + x.size > 2 * c_)
      lists_.pop(lists_.empty(b2) ? b1 : b2);
    while (!ledger.fits(x)) replace(false, ledger);
    lists_.push(t1, x.page);
    ledger.insert(x);
  }

  // The oldest page of T1 if that is over its target p, else that of T2, becomes a ghost.
  void replace(bool x_in_b2, Ledger& ledger) {
    const bool from_t1 =
        !lists_.empty(t1) && (size(t1) > p_ || (x_in_b2 && size(t1) == p_) || lists_.empty(t2));
    const Page victim = lists_.pop(from_t1 ? t1 : t2);
    lists_.push(from_t1 ? b1 : b2, victim);
    ledger.evict(victim);
  }

  std::uint64_t c_;
  std::uint64_t patience_;
  double gain_;
  PageLists lists_;
  double p_ = 0;
  std::int64_t deferred_ = 0;
};

Policy patient_arc() {
  return {.name = "patient-arc",
          .summary = "ARC that waits for more hits before it calls a page frequent",
          // Name, kind, default, meaning, least and most.
          .parameters = {{"patience", Kind::integer, "1", "Hits in T1 that move a page to T2", "1", "255"},
                         {"gain", Kind::real, "1", "Multiplies each step of p", "0", "1000"}},
          .counters = {{"deferred_hits", "Hits in T1 that left the page there"}},
          .units = Units::objects_or_bytes,
          .rules = rules<PatientArc>,
          // Nanoseconds an access, and bytes for each page of the trace.
          .demand = per_access_demand<30, PageLists::bytes_per_page>};
}
ARCSWEEP_EXPORT(patient_arc)
