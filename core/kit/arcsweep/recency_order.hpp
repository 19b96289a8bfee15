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
    detail::require(history_ != nullptr, "it has a RecencyOrder without needs_recency or a settled mark");
    reader_ = history_->read();
    setup.books.has_order = true;
  }

  // The least recently used, other than the accessed page; no_page if there is none.
  Page oldest(const Ledger& ledger) { return find_oldest(ledger) ? uses_[next_].page : no_page; }

  // A time for the current access, and whether a time is later than the latest use of oldest().
  static Position now(const Ledger& ledger) { return ledger.trace_position_ + 1; }
  bool is_after_oldest(Position time, const Ledger& ledger) {
    return find_oldest(ledger) && time > uses_[next_].position + 1;
  }

 private:
  struct Use {
    Position position;
    Page page;
  };
  static constexpr std::size_t least_uses = 32;

  bool find_oldest(const Ledger& ledger) {
    for (;; ++next_) {
      if (next_ == count_ && !read_on(ledger.books_, ledger.trace_position_)) return false;
      const Use& use = uses_[next_];
      const detail::Sifted& sifted = *ledger.books_.sifted;
      if (ledger.is_settled(use.page) && (history_->repeated_from(use.position) & 1) == 0 &&
          !(sifted.may_have(use.page) && was_just_repeated(use, sifted, ledger.trace_position_)))
        return true;
    }
  }

  // By an access that the history does not know of yet.
  [[gnu::noinline]] static bool was_just_repeated(const Use& use, const detail::Sifted& sifted,
                                                  Position now) {
    for (Position later = std::max(use.position + 1, sifted.begin); later <= now; ++later) {
      if (sifted.pages[later - sifted.begin] == use.page) return true;
    }
    return false;
  }

  // Collects the next candidates, with no branch on their states, so that the waits for memory overlap.
  [[gnu::noinline]] bool read_on(const detail::Books& books, Position end) {
    std::size_t count = 0;
    while (count < least_uses && read_ < end) {
      if (unread_.empty()) unread_ = reader_->next();
      const std::uint64_t length = std::min({64 - read_ % 64, end - read_, std::uint64_t{unread_.size()}});
      for (std::uint64_t left = ~history_->repeated_from(read_) & ~0ULL >> (64 - length); left != 0;
           left &= left - 1) {
        const auto bit = static_cast<unsigned>(std::countr_zero(left));
        uses_[count] = {read_ + bit, unread_[bit]};
        count +=
            (books.states[unread_[bit] * books.stride].bits() | detail::dirty_bit) == books.settled ? 1 : 0;
      }
      read_ += length;
      unread_ = unread_.subspan(length);
    }
    for (std::size_t i = 0; i < count && books.sizes != nullptr; ++i)
      __builtin_prefetch(books.sizes + uses_[i].page);
    next_ = 0;
    count_ = count;
    return count > 0;
  }

  const detail::History* history_;
  std::unique_ptr<detail::History::Reader> reader_;
  std::span<const Page> unread_;
  Position read_ = 0;
  std::size_t next_ = 0;
  std::size_t count_ = 0;
  std::array<Use, least_uses + 64> uses_{};
};

}  // namespace arcsweep
