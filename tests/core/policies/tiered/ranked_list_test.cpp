#include "core/policies/arc/tiers/ranked_list.hpp"

#include <algorithm>
#include <numeric>

#include <arcsweep/random.hpp>
#include <gtest/gtest.h>

namespace arcsweep::testing {
namespace {

TEST(SlotOrder, RanksAndSlotsAreInverse) {
  Random random(1);
  SlotOrder order;
  std::vector<unsigned> slots;
  for (int step = 0; step < 5000; ++step) {
    if (slots.empty() || (slots.size() < SlotOrder::slots && random.below(2) == 0)) {
      const auto rank = static_cast<unsigned>(random.below(slots.size() + 1));
      slots.insert(slots.begin() + rank, order.insert(rank));
    } else {
      const auto rank = static_cast<unsigned>(random.below(slots.size()));
      order.remove(rank);
      slots.erase(slots.begin() + rank);
    }
    for (unsigned rank = 0; rank < slots.size(); ++rank) {
      ASSERT_EQ(order.slot(rank), slots[rank]);
      ASSERT_EQ(order.rank(slots[rank]), rank);
    }
  }
}

// A list and a plain vector that take the same steps.
class MirroredList {
 public:
  static constexpr Page capacity = 6000;

  MirroredList() { std::iota(absent_.begin(), absent_.end(), 0); }

  [[nodiscard]] std::size_t size() const { return pages_.size(); }

  void insert(std::size_t rank) {
    if (rank == size()) {
      list_.push(absent_.back());
    } else {
      list_.insert(static_cast<RankedList::Rank>(rank), absent_.back());
    }
    pages_.insert(pages_.begin() + static_cast<std::ptrdiff_t>(rank), absent_.back());
    absent_.pop_back();
  }

  // Whether both agree.
  bool remove(std::size_t rank) {
    const Page page = absent_.emplace_back(pages_[rank]);
    pages_.erase(pages_.begin() + static_cast<std::ptrdiff_t>(rank));
    return RankedList::number_of(places_[page]) == 1 &&
           (rank == 0 ? list_.pop() == page : list_.remove(page) == rank) &&
           places_[page] == RankedList::nowhere && list_.size() == size();
  }

 private:
  std::vector<RankedList::Place> places_ = std::vector(capacity, RankedList::nowhere);
  RankedList list_{capacity, places_, 1};
  std::vector<Page> pages_;
  std::vector<Page> absent_ = std::vector<Page>(capacity);
};

// Long enough for three levels of branches and many rebuilds, which the policies' small models do not reach.
TEST(RankedList, EqualsAVectorWhileItGrowsChurnsAndDrains) {
  Random random(1);
  MirroredList list;
  // A share of the length, or anywhere if negative.
  const auto rank_at = [&](double share, std::size_t last) {
    return share < 0 ? random.below(last + 1) : static_cast<std::size_t>(share * static_cast<double>(last));
  };
  for (const double insert_at : {0.0, 0.2, 1.0, -1.0}) {
    for (const double remove_at : {0.0, 1.0, -1.0}) {
      for (const std::size_t length :
           {std::size_t{MirroredList::capacity}, std::size_t{40}, std::size_t{1}}) {
        for (int step = 0; step < 14'000; ++step) {
          if (list.size() < length) list.insert(rank_at(insert_at, list.size()));
          if (list.size() < length) continue;
          ASSERT_TRUE(list.remove(rank_at(remove_at, list.size() - 1)))
              << "inserting at " << insert_at << ", removing at " << remove_at << ", step " << step;
        }
      }
    }
  }
}

}  // namespace
}  // namespace arcsweep::testing
