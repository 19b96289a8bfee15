// S3-FIFO. J. Yang, Y. Zhang, Z. Qiu, Y. Yue and K. V. Rashmi, "FIFO Queues are All You Need for Cache
// Eviction", SOSP 2023. S is the small queue, M the main queue and G the ghosts of S.
#include "core/policies/baselines/sections.hpp"
#include "core/replay/page_lists.hpp"
#include "core/replay/per_access.hpp"

namespace arcsweep {
namespace {

class S3Fifo {
 public:
  explicit S3Fifo(const Setup& setup)
      : c_(setup.size),
        small_(setup.settings.whole("small")),
        history_size_(setup.settings.whole("history_size")),
        promote_hits_(setup.settings.whole("promote_hits")),
        freq_max_(setup.settings.whole("freq_max")),
        queues_(setup.trace.shape.footprint, 3),
        freq_(setup.trace.shape.footprint) {}

  void access(const Access& access, Ledger& ledger) {
    const PageLists::List found = queues_.list_of(access.page);
    if (found == s || found == m) {
      if (freq_[access.page] < freq_max_) ++freq_[access.page];
      ledger.hit(access);
      return;
    }
    if (found == g) queues_.remove(access.page);
    if (queues_.size(s) + queues_.size(m) == c_) {
      ledger.evict(queues_.size(s) >= small_ ? evict_s() : evict_m());
    }
    queues_.push(found == g ? m : s, access.page);
    freq_[access.page] = 0;
    ledger.insert(access);
  }

 private:
  enum : PageLists::List { s, m, g };

  Page evict_s() {
    while (!queues_.empty(s)) {
      const Page page = queues_.pop(s);
      if (freq_[page] < promote_hits_) {
        queues_.push(g, page);
        if (queues_.size(g) > history_size_) queues_.pop(g);
        return page;
      }
      freq_[page] = 0;
      queues_.push(m, page);
    }
    return evict_m();
  }

  Page evict_m() {
    Page page = queues_.pop(m);
    for (; freq_[page] > 0; page = queues_.pop(m)) {
      --freq_[page];
      queues_.push(m, page);
    }
    return page;
  }

  std::uint64_t c_;
  std::uint64_t small_;
  std::uint64_t history_size_;
  std::uint64_t promote_hits_;
  std::uint64_t freq_max_;
  PageLists queues_;
  std::vector<std::uint16_t> freq_;
};

Value size_of_main_queue(const Settings& earlier, const Scale& scale) {
  return static_cast<double>(scale.size) - std::max(1.0, earlier.number("small"));
}

void check_s3_fifo(Settings& settings, const Scale& /*scale*/) {
  give_one_page(settings, "small");
  give_one_page(settings, "history_size");
}

}  // namespace

Policy s3_fifo_policy() {
  return {.name = "s3-fifo",
          .summary = "A small FIFO queue that weeds out pages used once, a main queue, and ghosts",
          .parameters = {{"small", Kind::pages, "0.1c", "Target size of the small queue", "0", "c"},
                         {.name = "history_size",
                          .kind = Kind::pages,
                          .fallback = "c - small",
                          .meaning = "Size of the ghost queue",
                          .derive = size_of_main_queue},
                         {"promote_hits", Kind::integer, "2",
                          "Hits that take a page from the small queue to the main", "1", "255"},
                         {"freq_max", Kind::integer, "3", "Hits that a page's counter can hold", "1", "255"}},
          .make = make_per_access<S3Fifo>,
          .demand = per_access_demand<10, PageLists::bytes_per_page + 2>,
          .check = check_s3_fifo};
}

}  // namespace arcsweep
