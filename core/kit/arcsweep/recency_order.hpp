#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>

#include <arcsweep/history.hpp>
#include <arcsweep/setup.hpp>

namespace arcsweep {

// An LRU list that need not be told of hits: the resident pages with the settled mark, in the order of their
// latest accesses. A page may be given that mark only while it is the one being accessed.
//
// The trace is that order already. So a cursor follows the replay through it, and passes over accesses that
// were repeated since, and over pages without the mark.
class RecencyOrder {
 public:
  explicit RecencyOrder(const Setup& setup) : history_(setup.history) {
    detail::require(history_ != nullptr, "it has a RecencyOrder without needs_recency and a settled mark");
    reader_ = history_->read();
    setup.books.outsiders = detail::PositionSet(setup.trace.accesses);
  }

  // The least recently used, other than the accessed page; no_page if there is none.
  Page oldest(const Ledger& ledger) { return find_oldest(ledger) ? uses_[next_].page : no_page; }
  // Likewise, for a page that the policy then evicts or gives another mark.
  Page pop(const Ledger& ledger) { return find_oldest(ledger) ? uses_[next_++].page : no_page; }

  // A time for the current access, and whether a time is later than the latest use of oldest().
  static Position now(const Ledger& ledger) { return ledger.trace_position_ + 1; }
  // The program's: the time of the page's previous access in the trace, or 0, if the history is asked to
  // tell.
  [[nodiscard]] Position last_use(const Ledger& ledger) const {
    return history_->previous[ledger.trace_position_ - ledger.sifted_->begin] + 1;
  }
  bool is_after_oldest(Position time, const Ledger& ledger) {
    return time > passed_ && find_oldest(ledger) && time > uses_[next_].position + 1;
  }

 private:
  static constexpr std::size_t least_uses = 16;

  bool find_oldest(const Ledger& ledger) {
    detail::Sifted& sifted = *ledger.sifted_;
    if (!sifted.is_noted()) sifted.note_pages();
    for (;; ++next_) {
      if (next_ == count_ && !read_on(ledger.books_, ledger.trace_position_)) return false;
      const detail::Use& use = uses_[next_];
      passed_ = use.position;
      if (ledger.style_.counts_hits) ledger.unsift(use.page);
      // The history does not know yet of the accesses that are being served.
      if (ledger.is_settled(use.page) && !history_->repeated.has(use.position) &&
          !(sifted.may_have(use.page) &&
            sifted.comes_between(use.page, use.position, ledger.trace_position_)))
        return true;
    }
  }

  // Collects the next candidates, and prefetches what their eviction will touch.
  [[gnu::noinline]] bool read_on(const detail::Books& books, Position end) {
    std::size_t count = 0;
    Position read = read_;
    while (count < least_uses && read < end) {
      const std::size_t word = read / detail::window_length;
      const Position first = word * detail::window_length;
      const Position stop = std::min(first + detail::window_length, end);
      detail::Bits left = ~(history_->repeated.word(word) | books.outsiders.word(word));
      left &= detail::first_bits(stop - first) & ~detail::Bits{0} << (read - first);
      for (; left != 0; left &= left - 1) uses_[count++].position = first + std::countr_zero(left);
      read = stop;
    }
    reader_->look_up({uses_.data(), count});
    for (std::size_t i = 0; i < count; ++i)
      books.sizes != nullptr ? books.prefetcher.fetch(uses_[i].page)
                             : books.prefetcher.fetch_state(uses_[i].page);
    read_ = read;
    next_ = 0;
    count_ = count;
    return count > 0;
  }

  const detail::History* history_;
  std::unique_ptr<detail::History::Reader> reader_;
  Position passed_ = 0;  // No member was last used before this.
  Position read_ = 0;
  std::size_t next_ = 0;
  std::size_t count_ = 0;
  std::array<detail::Use, least_uses + detail::window_length> uses_{};
};

}  // namespace arcsweep
