// LRU-2. E. J. O'Neil, P. E. O'Neil and G. Weikum, "The LRU-K Page Replacement Algorithm for Database Disk
// Buffering", SIGMOD 1993. Of the pages whose correlated reference period is over, the one whose last
// reference but one is oldest goes. Pages that have only one go first, the least recent before the others.
#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class LruTwo {
 public:
  // Times count from 1, so that 0 means never.
  struct History {
    Position last = 0;
    Position hist1 = 0;  // When the latest burst of correlated references began.
    Position hist2 = 0;
  };

  explicit LruTwo(const Setup& setup)
      : free_(setup.size),
        correlated_(setup.settings.whole("correlated")),
        by_pages_(setup.settings.text("period_unit") == "pages"),
        history_size_(setup.settings.whole("history_size")),
        lists_(setup, 3),
        twice_(setup),
        ghosts_twice_(setup, history_size_ == 0 ? Touched::never : Touched::often),
        histories_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const Position now = access.position + 1;
    const Page page = access.page;
    History& history = histories_[page];
    while (period_has_ended(now)) make_eligible(lists_.pop(correlating));

    if (lists_.list_of(page) == correlating) {
      history.last = now;
      lists_.move(correlating, page);
      ledger.hit(access);
    } else if (take(page, once, twice_)) {
      // The paper moves HIST(p, 1) on by the length of its burst, which gives LAST(p).
      history = {now, now, history.last};
      if (by_pages_) {
        make_eligible(page);
      } else {
        lists_.push(correlating, page);
      }
      ledger.hit(access);
    } else {
      history = {now, now, recall(page) ? history.hist1 : 0};
      make_room(ledger);
      lists_.push(correlating, page);
      ledger.insert(access);
    }
  }

 private:
  // Pages with one reference come in the order in which they go, so only the others need a heap.
  enum : PageLists::List { correlating, once, ghosts_once };

  // For the least recent page that is in its period.
  [[nodiscard]] bool period_has_ended(Position now) const {
    if (by_pages_) return lists_.size(correlating) > correlated_;
    return !lists_.empty(correlating) && now - histories_[lists_.oldest(correlating)].last > correlated_;
  }

  void rank(Page page, PageLists::List list, PageHeap<Position>& heap) {
    if (histories_[page].hist2 == 0) {
      lists_.push(list, page);
    } else {
      heap.push(page, histories_[page].hist2);
    }
  }

  bool take(Page page, PageLists::List list, PageHeap<Position>& heap) {
    if (lists_.list_of(page) == list) {
      lists_.remove(page);
      return true;
    }
    if (!heap.contains(page)) return false;
    heap.remove(page);
    return true;
  }

  void make_eligible(Page page) { rank(page, once, twice_); }

  void make_room(Ledger& ledger) {
    if (free_ > 0) {
      --free_;
      return;
    }
    Page victim = no_page;
    if (!lists_.empty(once)) {
      victim = lists_.pop(once);
    } else {
      victim = twice_.empty() ? lists_.pop(correlating) : twice_.pop();
    }
    ledger.evict(victim);
    if (history_size_ != 0) retain(victim);
  }

  // A bounded history is replaced by the same rule as the cache.
  void retain(Page page) {
    rank(page, ghosts_once, ghosts_twice_);
    if (ghosts_ < history_size_) {
      ++ghosts_;
    } else if (lists_.empty(ghosts_once)) {
      ghosts_twice_.pop();
    } else {
      lists_.pop(ghosts_once);
    }
  }

  // Whether the history of a page that missed still counts.
  bool recall(Page page) {
    if (history_size_ == 0) return true;
    if (!take(page, ghosts_once, ghosts_twice_)) return false;
    --ghosts_;
    return true;
  }

  std::uint64_t free_;
  std::uint64_t correlated_;
  bool by_pages_;
  std::uint64_t history_size_;
  std::uint64_t ghosts_ = 0;
  PageLists lists_;
  PageHeap<Position> twice_;
  PageHeap<Position> ghosts_twice_;
  PageArray<History> histories_;
};

}  // namespace

Policy lru_2_policy() {
  constexpr int bytes_per_page =
      PageLists::bytes_per_page + 2 * PageHeap<Position>::bytes_per_page + sizeof(LruTwo::History);
  return {.name = "lru-2",
          .summary = "Evicts the page whose last use but one is oldest",
          .parameters = {{"correlated", Kind::pages, "0.25c",
                          "Period after a use in which a page stays, and further uses count as the same"},
                         {.name = "period_unit",
                          .kind = Kind::choice,
                          .fallback = "accesses",
                          .meaning =
                              "Whether that period is a time, or an LRU queue that missed pages pass through",
                          .choices = {"accesses", "pages"}},
                         {"history_size", Kind::pages, "0",
                          "Evicted pages whose uses are remembered; 0 for all"}},
          .rules = rules<LruTwo>,
          .demand = per_access_demand<110, bytes_per_page>};
}

}  // namespace arcsweep
