#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include <arcsweep/declaration.hpp>
#include <arcsweep/page_array.hpp>
#include <arcsweep/sliding_queue.hpp>

namespace arcsweep::detail {

struct [[gnu::packed, gnu::aligned(4)]] SizedPage {
  Page page;
  std::uint64_t size;
};

// FIFO queues from whose middle a page can be taken too, which leaves a gap. Where most pages leave at the
// end, they wait less for memory than PageLists: an entry carries all that is known of its page, and the
// pages that will leave next can be prefetched. An Entry has the members `page` and `size`.
template <class Entry, std::size_t count = 1>
class GappedQueues {
 public:
  // For entries that take up so much room. At worst half of them are gaps.
  static std::uint64_t bytes(const Scale& scale, std::uint64_t room) {
    return scale.trace.footprint * sizeof(std::uint32_t) +
           most_pages_in(room, scale) * 2 * SlidingQueue<Entry>::bytes_per_item;
  }

  explicit GappedQueues(const Setup& setup, Touched touched = Touched::often)
      : turns_(setup, touched), most_gaps_(UINT32_MAX - setup.trace.footprint) {}

  // The room that its entries take.
  [[nodiscard]] std::uint64_t size(std::size_t queue = 0) const { return queues_[queue].size; }
  [[nodiscard]] bool empty(std::size_t queue = 0) const { return size(queue) == 0; }

  // These three are for a queue that is not empty.
  const Entry& oldest(std::size_t queue = 0) {
    Queue& own = queues_[queue];
    for (; own.entries[0].page == no_page; --own.gaps) own.entries.pop();
    return own.entries[0];
  }
  // A page that is likely to be popped soon, or no_page: for Ledger::prefetch.
  [[nodiscard]] Page upcoming(std::size_t queue = 0) const { return queues_[queue].entries[8].page; }
  Entry pop(std::size_t queue = 0) {
    Queue& own = queues_[queue];
    __builtin_prefetch(&own.entries[0] + 32);  // The processor loses track of so slow a stream.
    own.size -= oldest(queue).size;
    return own.entries.pop();
  }

  // For an entry that will leave by pop.
  void push(const Entry& entry, std::size_t queue = 0) {
    queues_[queue].entries.push(entry);
    queues_[queue].size += entry.size;
  }

  // For one that may be found and removed. A queue takes either kind, not both.
  void push_findable(const Entry& entry, std::size_t queue = 0) {
    push(entry, queue);
    turns_[entry.page] = static_cast<std::uint32_t>(queues_[queue].entries.pushed() - 1);
  }

  // Null if the page is not in this queue.
  [[nodiscard]] const Entry* find(Page page, std::size_t queue = 0) const {
    const SlidingQueue<Entry>& entries = queues_[queue].entries;
    const std::size_t depth = depth_of(page, entries);
    return depth < entries.count() && entries[depth].page == page ? &entries[depth] : nullptr;
  }

  // The caller gives the entry's size, which spares a wait for the entry.
  void remove(Page page, std::uint64_t size, std::size_t queue = 0) {
    Queue& own = queues_[queue];
    own.entries[depth_of(page, own.entries)].page = no_page;
    own.size -= size;
    if (++own.gaps > std::min(own.entries.count() / 2 + 32, most_gaps_)) [[unlikely]]
      close_gaps(own);
  }

 private:
  struct Queue {
    SlidingQueue<Entry> entries;
    std::uint64_t size = 0;
    std::size_t gaps = 0;
  };

  [[nodiscard]] std::size_t depth_of(Page page, const SlidingQueue<Entry>& entries) const {
    return static_cast<std::uint32_t>(turns_[page] - entries.popped());
  }

  [[gnu::noinline]] void close_gaps(Queue& own) {
    std::size_t kept = 0;
    for (std::size_t depth = 0; depth < own.entries.count(); ++depth) {
      const Entry entry = own.entries[depth];
      if (entry.page == no_page) continue;
      turns_[entry.page] = static_cast<std::uint32_t>(own.entries.popped() + kept);
      own.entries[kept++] = entry;
    }
    own.entries.keep_oldest(kept);
    own.gaps = 0;
  }

  std::array<Queue, count> queues_{};
  PageArray<std::uint32_t> turns_;  // The number of the page's entry, in 32 bits,
  std::size_t most_gaps_;           // which a queue must not outgrow.
};

}  // namespace arcsweep::detail
