// MQ. Y. Zhou, J. F. Philbin and K. Li, "The Multi-Queue Replacement Algorithm for Second Level Buffer
// Caches", USENIX ATC 2001. A block used f times is in the LRU queue Q[log2 f], and sinks by one queue for
// each lifetime in which it is not used. Qout remembers the counts of evicted blocks.
#include <array>
#include <bit>

#include <arcsweep/policy.hpp>

namespace arcsweep {
namespace {

class MultiQueue {
 public:
  explicit MultiQueue(const Setup& setup)
      : free_(setup.size),
        q_out_(static_cast<PageLists::List>(setup.settings.whole("queues"))),
        history_size_(setup.settings.whole("history_size")),
        estimating_(setup.settings.whole("lifetime") == 0),
        lifetime_(estimating_ ? setup.size : setup.settings.whole("lifetime")),
        queues_(setup, q_out_ + 1),
        blocks_(setup) {}

  void access(const Access& access, Ledger& ledger) {
    const PageLists::List found = queues_.list_of(access.page);
    if (found != PageLists::none) queues_.remove(access.page);
    if (found < q_out_) {
      if (estimating_) estimate_lifetime(access.position - blocks_[access.page].last);
      ledger.hit(access);
    } else {
      if (free_ == 0) ledger.evict(evict_block());
      --free_;
      ledger.insert(access);
    }
    Block& block = blocks_[access.page];
    block = {found == PageLists::none ? 1 : block.frequency + 1, access.position + lifetime_,
             access.position};
    queues_.push(std::min(floor_log2(block.frequency), q_out_ - 1), access.page);
    adjust(access.position + 1);
  }

 private:
  struct Block {
    std::uint64_t frequency = 0;
    Position expire_time = 0;
    Position last = 0;
  };

  static PageLists::List floor_log2(std::uint64_t number) {
    return static_cast<PageLists::List>(std::bit_width(number)) - 1;
  }

  // The peak of the hits' temporal distances, in bands between powers of two.
  void estimate_lifetime(std::uint64_t distance) {
    const std::uint64_t hits = ++hits_by_band_[floor_log2(distance)];
    if (hits <= peak_hits_) return;
    peak_hits_ = hits;
    lifetime_ = std::bit_floor(distance);
  }

  Page evict_block() {
    PageLists::List k = 0;
    while (queues_.empty(k)) ++k;
    const Page victim = queues_.pop(k);
    queues_.push(q_out_, victim);
    if (queues_.size(q_out_) > history_size_) queues_.pop(q_out_);
    ++free_;
    return victim;
  }

  void adjust(Position now) {
    for (PageLists::List k = 1; k < q_out_; ++k) {
      const Page head = queues_.oldest(k);
      if (head == no_page || blocks_[head].expire_time >= now) continue;
      queues_.move(k - 1, head);
      blocks_[head].expire_time = now + lifetime_;
    }
  }

  std::uint64_t free_;
  PageLists::List q_out_;  // The list after the last queue.
  std::uint64_t history_size_;
  bool estimating_;
  std::uint64_t lifetime_;
  std::array<std::uint64_t, 64> hits_by_band_{};
  std::uint64_t peak_hits_ = 0;
  PageLists queues_;
  PageArray<Block> blocks_;
};

void check_mq(Settings& settings, const Scale& /*scale*/) { give_one_page(settings, "history_size"); }

}  // namespace

Policy mq_policy() {
  return {
      .name = "mq",
      .summary = "LRU queues by frequency, through which idle pages sink",
      .parameters = {{"queues", Kind::integer, "8", "Number of LRU queues", "1", "64"},
                     {"history_size", Kind::pages, "c", "Size of Qout, which keeps evicted pages' counts"},
                     {"lifetime", Kind::pages, "0",
                      "Accesses after which an idle page sinks by one queue; 0 estimates it from the hits"}},
      .rules = rules<MultiQueue>,
      .demand = per_access_demand<80, PageLists::bytes_per_page + 24>,
      .check = check_mq};
}

}  // namespace arcsweep
