// S3-FIFO. J. Yang, Y. Zhang, Z. Qiu, Y. Yue and K. V. Rashmi, "FIFO Queues are All You Need for Cache
// Eviction", SOSP 2023. S is the small queue, M the main queue and G the ghosts of S.
#include <algorithm>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class S3Fifo {
 public:
  explicit S3Fifo(const Setup& setup)
      : small_(setup.settings.whole("small")),
        main_(setup.size - small_),
        promote_hits_(static_cast<Mark>(setup.settings.whole("promote_hits"))),
        freq_max_(static_cast<Mark>(setup.settings.whole("freq_max"))),
        filling_main_(setup.settings.flag("fill_main")),
        s_(setup),
        m_(setup),
        g_(setup, setup.settings.whole("history_size")) {}

  // A page's mark counts its hits, so `access` sees only misses.
  static constexpr bool counts_hits = true;
  [[nodiscard]] Mark settled() const { return freq_max_; }

  void access(const Access& access, Ledger& ledger) {
    const Page page = access.page;
    const bool was_ghost = g_.contains(page);
    if (access.size > (was_ghost ? std::max(small_, main_) : small_)) return ledger.bypass(access);
    if (was_ghost) g_.remove(page);
    while (!ledger.fits(access)) {
      filling_main_ = false;
      m_.size() > main_ || s_.empty() ? evict_m(ledger) : evict_s(ledger);
    }
    (was_ghost || (filling_main_ && s_.size() >= small_) ? m_ : s_).push(page);
    ledger.insert(access);
  }

 private:
  void evict_s(Ledger& ledger) {
    while (!s_.empty()) {
      const Page page = s_.pop();
      if (ledger.mark(page) < promote_hits_) {
        ledger.evict(page);
        return g_.push(page, ledger);
      }
      ledger.set_mark(page, 0);
      m_.push(page);
    }
  }

  void evict_m(Ledger& ledger) {
    Page page = m_.pop();
    for (; ledger.mark(page) > 0; page = m_.pop()) {
      ledger.set_mark(page, ledger.mark(page) - 1);
      m_.push(page);
    }
    ledger.evict(page);
  }

  std::uint64_t small_;
  std::uint64_t main_;
  Mark promote_hits_;
  Mark freq_max_;
  bool filling_main_;
  PageQueue s_;
  PageQueue m_;
  GhostQueue g_;
};

Value size_of_main_queue(const Settings& earlier, const Scale& scale) {
  return static_cast<double>(scale.size) - std::max(1.0, earlier.number("small"));
}

void check_s3_fifo(Settings& settings, const Scale& /*scale*/) {
  give_one_page(settings, "small");
  give_one_page(settings, "history_size");
}

Demand s3_fifo_demand(const Settings& settings, const Scale& scale) {
  return {22 * static_cast<double>(scale.trace.accesses),
          2 * PageQueue::bytes(scale) + GhostQueue::bytes(scale, settings.whole("history_size"))};
}

}  // namespace

Policy s3_fifo_policy() {
  return {.name = "s3-fifo",
          .summary = "A small FIFO queue that weeds out pages used once, a main queue, and ghosts",
          .parameters =
              {{"small", Kind::pages, "0.1c", "Target size of the small queue", "0", "c"},
               {.name = "history_size",
                .kind = Kind::pages,
                .fallback = "c - small",
                .meaning = "Size of the ghost queue",
                .derive = size_of_main_queue},
               {"promote_hits", Kind::integer, "2", "Hits that take a page from the small queue to the main",
                "1", "255"},
               {"freq_max", Kind::integer, "3", "Hits that a page's counter can hold", "1", "255"},
               {.name = "fill_main",
                .kind = Kind::flag,
                .fallback = "false",
                .meaning =
                    "Until the first eviction, whether new pages go to the main queue once the small is full",
                .switched_by = "fill_main"}},
          .units = Units::objects_or_bytes,
          .rules = rules<S3Fifo>,
          .demand = s3_fifo_demand,
          .check = check_s3_fifo};
}

}  // namespace arcsweep
