#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <variant>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// Ordered by `first`, and then by `second`.
struct Rank {
  std::uint64_t first = 0;
  std::uint64_t second = 0;

  // As one number, which takes no branch.
  bool operator<(const Rank& other) const {
    return (__uint128_t{first} << 64 | second) < (__uint128_t{other.first} << 64 | other.second);
  }
};

// A heap of pages whose ranks only rise. Raising a rank or removing a page touches only that page's record:
// its entry in the heap is put right, or dropped, if it comes to the top. A record outlasts its page's
// removal, and has room for an Extra of the policy's, which then costs no further wait for memory.
template <class Extra = std::monostate>
class RisingHeap {
  struct Record {
    Rank rank{};
    std::uint32_t removals = 0;
    [[no_unique_address]] Extra extra{};
  };
  struct Entry {
    Rank rank;
    Page page;
    std::uint32_t removals;
  };

 public:
  // At worst, while a heap of half removed pages doubles.
  static constexpr int bytes_per_page = sizeof(Record) + 6 * sizeof(Entry);

  explicit RisingHeap(const Setup& setup) : records_(setup) {}

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] Rank& rank(Page page) { return records_[page].rank; }
  [[nodiscard]] Extra& extra(Page page) { return records_[page].extra; }

  // Under its rank().
  void push(Page page) {
    if (heap_.size() > 2 * count_ + 16) [[unlikely]]
      drop_removed();
    ++count_;
    const Entry entry{records_[page].rank, page, records_[page].removals};
    std::size_t place = heap_.size();
    heap_.push_back(entry);
    for (; place > 0 && entry.rank < heap_[(place - 1) / children].rank; place = (place - 1) / children)
      heap_[place] = heap_[(place - 1) / children];
    heap_[place] = entry;
  }

  void remove(Page page) {
    ++records_[page].removals;
    --count_;
    if (heap_.front().page == page) drop_top();
  }

  Page least() {
    for (;;) {
      const Entry top = heap_.front();
      const Record& record = records_[top.page];
      if (top.removals != record.removals) {
        drop_top();
      } else if (top.rank < record.rank) {
        sink(0, {record.rank, top.page, top.removals});
      } else {
        return top.page;
      }
    }
  }

 private:
  static constexpr std::size_t children = 4;

  void drop_top() {
    const Entry last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) sink(0, last);
  }

  static const Entry* least_of_four(const Entry* entries) {
    const Entry* left = entries + (entries[1].rank < entries[0].rank ? 1 : 0);
    const Entry* right = entries + (entries[3].rank < entries[2].rank ? 3 : 2);
    return left + (right - left) * (right->rank < left->rank ? 1 : 0);
  }

  [[nodiscard]] const Entry* least_from(std::size_t first) const {
    return std::min_element(&heap_[first], heap_.data() + heap_.size(),
                            [](const Entry& one, const Entry& other) { return one.rank < other.rank; });
  }

  void sink(std::size_t place, const Entry entry) {
    for (std::size_t first = children * place + 1; first < heap_.size(); first = children * place + 1) {
      const Entry* least =
          first + children <= heap_.size() ? least_of_four(&heap_[first]) : least_from(first);
      if (!(least->rank < entry.rank)) break;
      if (place == 0) __builtin_prefetch(&records_[least->page]);
      heap_[place] = *least;
      place = static_cast<std::size_t>(least - heap_.data());
    }
    heap_[place] = entry;
  }

  [[gnu::noinline]] void drop_removed() {
    std::size_t kept = 0;
    for (const Entry entry : heap_) {
      const Record& record = records_[entry.page];
      heap_[kept] = {record.rank, entry.page, entry.removals};
      kept += entry.removals == record.removals ? 1 : 0;
    }
    heap_.resize(kept);
    for (std::size_t place = kept; place-- > 0;) sink(place, heap_[place]);
  }

  PageArray<Record> records_;
  LargeVector<Entry> heap_;
  std::uint64_t count_ = 0;
};

}  // namespace arcsweep
