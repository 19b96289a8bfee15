#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// FIFO queues from whose middle a page can be taken too, which leaves a gap. Where most pages leave at the
// end, they wait less for memory than PageLists: an entry carries all that is known of its page, and the
// pages that will leave next can be prefetched. An Entry has the members `page` and `size`.
template <class Entry>
class Rings {
 public:
  using Ring = std::size_t;
  // At worst, while a ring that is half gaps doubles.
  static constexpr int bytes_per_page = sizeof(std::uint32_t) + 6 * sizeof(Entry);

  Rings(const Setup& setup, std::size_t rings) : rings_(rings), turns_(setup) {}

  // The room that its entries take.
  [[nodiscard]] std::uint64_t size(Ring ring) const { return rings_[ring].size; }
  [[nodiscard]] bool empty(Ring ring) const { return size(ring) == 0; }
  [[nodiscard]] const Entry& oldest(Ring ring) const { return rings_[ring].at(rings_[ring].popped); }
  // A page that is likely to be popped soon, or no_page: for Ledger::prefetch.
  [[nodiscard]] Page upcoming(Ring ring) const { return rings_[ring].at(rings_[ring].popped + 8).page; }

  // For an entry that will leave by pop.
  void push(Ring ring, const Entry& entry) {
    Queue& queue = rings_[ring];
    if (queue.pushed - queue.popped > queue.mask) [[unlikely]]
      make_room(queue);
    __builtin_prefetch(&queue.at(queue.pushed + 16));
    queue.at(queue.pushed++) = entry;
    queue.size += entry.size;
  }

  // For one that may be found and removed. A ring takes either kind, not both.
  void push_findable(Ring ring, const Entry& entry) {
    push(ring, entry);
    turns_[entry.page] = static_cast<std::uint32_t>(rings_[ring].pushed - 1);
  }

  // Null if the page is not in this ring.
  [[nodiscard]] const Entry* find(Ring ring, Page page) const {
    const Queue& queue = rings_[ring];
    const auto depth = static_cast<std::uint32_t>(turns_[page] - queue.popped);
    if (depth >= queue.pushed - queue.popped || queue.at(turns_[page]).page != page) return nullptr;
    return &queue.at(turns_[page]);
  }

  // The caller gives the entry's size, which spares a wait for the entry.
  void remove(Ring ring, Page page, std::uint64_t size) {
    Queue& queue = rings_[ring];
    queue.at(turns_[page]).page = no_page;
    queue.size -= size;
    ++queue.gaps;
    queue.skip_gaps();
  }

  Entry pop(Ring ring) {
    Queue& queue = rings_[ring];
    __builtin_prefetch(&queue.at(queue.popped + 32));  // The processor loses track of so slow a stream.
    const Entry entry = queue.at(queue.popped++);
    queue.size -= entry.size;
    queue.skip_gaps();
    return entry;
  }

 private:
  struct Queue {
    std::uint64_t mask = 15;
    LargeVector<Entry> entries = LargeVector<Entry>(mask + 1);
    std::uint64_t pushed = 0;
    std::uint64_t popped = 0;
    std::uint64_t gaps = 0;
    std::uint64_t size = 0;

    Entry& at(std::uint64_t turn) { return entries[turn & mask]; }
    [[nodiscard]] const Entry& at(std::uint64_t turn) const { return entries[turn & mask]; }

    void skip_gaps() {
      for (; gaps > 0 && at(popped).page == no_page; --gaps) ++popped;
    }
  };

  [[gnu::noinline]] void make_room(Queue& queue) {
    if (queue.gaps > queue.mask / 2) return close_gaps(queue);
    LargeVector<Entry> twice(2 * queue.entries.size());
    for (std::size_t i = 0; i < twice.size(); ++i) twice[i] = queue.at(i);
    queue.entries = std::move(twice);
    queue.mask = 2 * queue.mask + 1;
  }

  void close_gaps(Queue& queue) {
    const std::uint64_t end = std::exchange(queue.pushed, queue.popped);
    for (std::uint64_t turn = queue.popped; turn < end; ++turn) {
      if (queue.at(turn).page == no_page) continue;
      turns_[queue.at(turn).page] = static_cast<std::uint32_t>(queue.pushed);
      queue.at(queue.pushed++) = queue.at(turn);
    }
    queue.gaps = 0;
  }

  std::vector<Queue> rings_;
  PageArray<std::uint32_t> turns_;  // How many entries had been pushed before the page's.
};

}  // namespace arcsweep
