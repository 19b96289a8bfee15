#if defined(ARCSWEEP_LANE_LISTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ARCSWEEP_LANE_LISTS_INL
#undef ARCSWEEP_LANE_LISTS_INL
#else
#define ARCSWEEP_LANE_LISTS_INL
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <vector>

#include <arcsweep/large_vector.hpp>

#include "core/policies/arc/lanes/lane_arcs-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace arcsweep::HWY_NAMESPACE {

// L1 and L2 of many ARC caches at once.
//
// Every access enters L1 or L2, and leaves it when its page is next accessed. So all caches agree on which
// positions are members, and differ only in one bit for each: is it in L1? A page's depth in its list is then
// a count of later members, at the same addresses in every lane, where a cursor would need a gather.
//
// A row holds 32 positions. A Fenwick tree counts the members of complete rows. Rows that no cache remembers
// are dropped now and then, so that memory follows the caches' sizes rather than the trace's length.
class LaneLists {
 public:
  static constexpr std::uint32_t no_row = ~0U;

  LaneLists(const TraceShape& trace, std::size_t lanes, std::uint64_t most_rows)
      : lanes_(lanes),
        has_writes_(trace.writes > 0),
        stride_(lanes * (has_writes_ ? 3 : 2)),
        cells_(allocate_cells(most_rows * stride_)),
        row_of_word_(trace.accesses / row_length + 1, no_row) {
    open_row();
  }

  // no_row if every cache has forgotten the page.
  [[nodiscard]] std::uint32_t row_of(Position position) const { return row_of_word_[position / row_length]; }
  [[nodiscard]] const std::int32_t* in_l1(std::size_t row) const { return &cells_[row * stride_]; }
  [[nodiscard]] const std::int32_t* dirty(std::size_t row) const { return in_l1(row) + 2 * lanes_; }

  [[nodiscard]] Position position() const { return position_; }

  // In two stages, since a position's row must be known before it can be fetched. Harmless for no_position.
  HWY_INLINE void prefetch(Position later, Position sooner) const {
    __builtin_prefetch(&row_of_word_[(later + 1) / row_length]);
    const std::size_t row = row_of_word_[(sooner + 1) / row_length];
    if (row + cached_rows >= rows_.size()) return;
    for (const std::size_t node : {row, row - 1, row + ((row + 1) & ~row)}) {
      if (node >= rows_.size()) continue;
      __builtin_prefetch(&rows_[node]);
      for (std::size_t i = 0; i < 2 * lanes_; i += 64 / sizeof(std::int32_t))
        __builtin_prefetch(in_l1(node) + i);
    }
  }

  // False only if none of these members is in L1 in any lane.
  [[nodiscard]] bool maybe_in_l1(std::size_t row, std::uint32_t bits) const {
    return (rows_[row].maybe_l1 & bits) != 0;
  }

  // The members of both lists from this one on.
  [[nodiscard]] std::int64_t count_from(std::size_t row, int bit) const {
    std::int64_t count = members_ - std::popcount(rows_[row].members & ((1U << bit) - 1));
    for_each_node_before(row, [&](std::size_t node) { count -= rows_[node].sum; });
    return count;
  }

  void count_l1_from(std::size_t row, int bit, ByLane& counts) const {
    std::array<const std::int32_t*, 32> nodes;
    std::size_t used = 0;
    for_each_node_before(row, [&](std::size_t node) { nodes[used++] = sums(node); });
    for (std::size_t i = 0; i < lanes_; i += width) {
      Lanes count = l1_members_.at(i) - popcount(load(in_l1(row) + i) & all((1U << bit) - 1));
      for (std::size_t node = 0; node < used; ++node) count = count - load(nodes[node] + i);
      counts.set(i, count);
    }
  }

  // Takes out the members `bits` of a row, of which `of_l1` were in L1.
  void remove(std::size_t row, std::uint32_t bits, const ByLane& of_l1) {
    const int count = std::popcount(bits);
    const std::size_t lanes = maybe_in_l1(row, bits) ? lanes_ : 0;
    rows_[row].members &= ~bits;
    members_ -= count;
    for (std::size_t i = 0; i < lanes; i += width) {
      store(without(load(in_l1(row) + i), all(bits)), cells(row) + i);
      l1_members_.set(i, l1_members_.at(i) - of_l1.at(i));
    }
    for (std::size_t end = row + 1; end < rows_.size(); end += end & -end) {
      rows_[end - 1].sum -= count;
      std::int32_t* sum = sums(end - 1);
      for (std::size_t i = 0; i < lanes; i += width) store(load(sum + i) - of_l1.at(i), sum + i);
    }
  }

  // Of positions that are pushed: the bits of those that enter L1, their number, and the bits of the dirty
  // ones.
  struct Entering {
    Lanes l1_bits;
    Lanes l1_count;
    Lanes dirty_bits;
  };

  // Adds the next `count` positions, at most 32. `entering(i)` describes them for the lanes from i on.
  template <class Source>
  void push(int count, bool maybe_l1, const Source& entering) {
    const int bit = static_cast<int>(position_ % row_length);
    const std::uint64_t bits = ((std::uint64_t{1} << count) - 1) << bit;
    const std::size_t lanes = maybe_l1 || has_writes_ ? lanes_ : 0;
    std::int32_t* head = cells(rows_.size() - 1);
    rows_.back().add(static_cast<std::uint32_t>(bits), maybe_l1);
    for (std::size_t i = 0; i < lanes; i += width) {
      const Entering in = entering(i);
      store(load(head + i) | in.l1_bits << bit, head + i);
      if (has_writes_) store(load(head + 2 * lanes + i) | in.dirty_bits << bit, head + 2 * lanes + i);
      l1_members_.set(i, l1_members_.at(i) + in.l1_count);
    }
    members_ += count;
    position_ += static_cast<Position>(count);
    if (bit + count < row_length) return;
    sum_up(rows_.size() - 1);
    open_row();
    head += stride_;
    rows_.back().add(static_cast<std::uint32_t>(bits >> row_length), maybe_l1);
    for (std::size_t i = 0; i < lanes && bit > 0; i += width) {
      const Entering in = entering(i);
      store(in.l1_bits >> (row_length - bit), head + i);
      if (has_writes_) store(in.dirty_bits >> (row_length - bit), head + 2 * lanes + i);
    }
  }

  [[nodiscard]] bool crowded() const { return rows_.size() >= crowded_at_; }

  // Keeps the rows in which some lane has one of its newest `l1` or `l2` members.
  void drop_forgotten(const ByLane& l1, const ByLane& l2) {
    ByLane l1_left = l1;
    ByLane l2_left = l2;
    // A lane that has found all of its members is spared the older rows.
    std::uint64_t searching = ~std::uint64_t{0};
    for (std::size_t row = rows_.size(); row-- > 0;) {
      if (row >= rows_ahead) prefetch_bits(row - rows_ahead);
      Lanes wanted = all(0);
      for (std::size_t i = 0; i < lanes_ && rows_[row].members != 0; i += width) {
        if ((searching >> i & 1) == 0) continue;
        const Lanes of_l1 = popcount(load(in_l1(row) + i));
        const Lanes of_l2 = all(std::popcount(rows_[row].members)) - of_l1;
        wanted = max(wanted, max(min(of_l1, l1_left.at(i)), min(of_l2, l2_left.at(i))));
        l1_left.set(i, l1_left.at(i) - of_l1);
        l2_left.set(i, l2_left.at(i) - of_l2);
        if (lane_bits(max(l1_left.at(i), l2_left.at(i)) > all(0)) == 0) searching ^= std::uint64_t{1} << i;
      }
      if (row + 1 < rows_.size() && lane_bits(wanted > all(0)) == 0) row_of_word_[rows_[row].word] = no_row;
    }
    close_gaps();
  }

  // How many of a lane's newest `t1` and `t2` members are dirty.
  [[nodiscard]] std::uint64_t count_dirty(std::size_t lane, int t1, int t2) const {
    std::uint64_t count = 0;
    for (std::size_t row = rows_.size(); t1 > 0 || t2 > 0; --row) {
      const auto of_l1 = static_cast<std::uint32_t>(in_l1(row - 1)[lane]);
      const std::uint32_t resident =
          take_newest(of_l1, t1) | take_newest(rows_[row - 1].members & ~of_l1, t2);
      count += static_cast<std::uint64_t>(
          std::popcount(resident & static_cast<std::uint32_t>(dirty(row - 1)[lane])));
    }
    return count;
  }

 private:
  static constexpr std::size_t cached_rows = 2048;

  struct Release {
    std::size_t count;
    void operator()(std::int32_t* cells) const { LargeAllocator<std::int32_t>().deallocate(cells, count); }
  };
  using Cells = std::unique_ptr<std::int32_t[], Release>;

  static Cells allocate_cells(std::size_t count) {
    return {LargeAllocator<std::int32_t>().allocate(count), Release{count}};
  }

  // What all lanes share. A row's `sum`, here and in the lanes, is the Fenwick node that ends with it.
  struct Row {
    std::size_t word;
    std::uint32_t members = 0;
    std::uint32_t maybe_l1 = 0;
    std::int32_t sum = 0;

    void add(std::uint32_t bits, bool to_l1) {
      members |= bits;
      maybe_l1 |= to_l1 ? bits : 0;
    }
  };

  std::int32_t* cells(std::size_t row) { return &cells_[row * stride_]; }
  [[nodiscard]] std::int32_t* sums(std::size_t row) const { return &cells_[row * stride_ + lanes_]; }

  // A pass over the rows skips the sums and the empty rows, which defeats the processor's own look-ahead.
  // Unless it is inlined at once, GCC takes this function for one without effect and drops the call.
  static constexpr std::size_t rows_ahead = 8;
  HWY_INLINE void prefetch_bits(std::size_t row) const {
    for (std::size_t i = 0; i < lanes_ && rows_[row].members != 0; i += 64 / sizeof(std::int32_t))
      __builtin_prefetch(in_l1(row) + i);
  }

  template <class Visit>
  static void for_each_node_before(std::size_t row, const Visit& visit) {
    for (; row > 0; row &= row - 1) visit(row - 1);
  }

  static std::uint32_t take_newest(std::uint32_t members, int& wanted) {
    while (std::popcount(members) > wanted) members &= members - 1;
    wanted -= std::popcount(members);
    return members;
  }

  void open_row() {
    row_of_word_[position_ / row_length] = static_cast<std::uint32_t>(rows_.size());
    std::int32_t* head = cells(rows_.size());
    for (std::size_t i = 0; i < stride_; i += width) store(all(0), head + i);
    rows_.push_back({position_ / row_length});
  }

  void sum_up(std::size_t row) {
    std::int32_t* sum = sums(row);
    rows_[row].sum = std::popcount(rows_[row].members);
    for (std::size_t i = 0; i < lanes_; i += width) store(popcount(load(in_l1(row) + i)), sum + i);
    for (std::size_t back = 1; (row & back) != 0; back *= 2) {
      rows_[row].sum += rows_[row - back].sum;
      const std::int32_t* part = sums(row - back);
      for (std::size_t i = 0; i < lanes_; i += width) store(load(sum + i) + load(part + i), sum + i);
    }
  }

  void close_gaps() {
    std::size_t kept = 0;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (row + rows_ahead < rows_.size()) prefetch_bits(row + rows_ahead);
      if (row_of_word_[rows_[row].word] == no_row) continue;
      if (kept < row) {
        for (std::size_t i = 0; i < lanes_; i += width) {
          store(load(in_l1(row) + i), cells(kept) + i);
          if (has_writes_) store(load(dirty(row) + i), cells(kept) + 2 * lanes_ + i);
        }
        rows_[kept] = rows_[row];
        row_of_word_[rows_[kept].word] = static_cast<std::uint32_t>(kept);
        sum_up(kept);
      }
      ++kept;
    }
    rows_.resize(kept);
    members_ = std::popcount(rows_.back().members);
    for (std::size_t i = 0; i < lanes_; i += width) l1_members_.set(i, popcount(load(in_l1(kept - 1) + i)));
    for_each_node_before(kept - 1, [&](std::size_t node) {
      members_ += rows_[node].sum;
      for (std::size_t i = 0; i < lanes_; i += width)
        l1_members_.set(i, l1_members_.at(i) + load(sums(node) + i));
    });
    crowded_at_ = rows_when_crowded(kept);
  }

  std::size_t lanes_;
  bool has_writes_;
  std::size_t stride_;  // A row's cells: each lane's L1 bits, then its sums, then its dirty bits if any.
  Cells cells_;         // Room for the worst case, most of it never touched.
  std::vector<Row> rows_;
  std::vector<std::uint32_t> row_of_word_;
  std::size_t crowded_at_ = rows_when_crowded(0);
  Position position_ = 0;
  std::int64_t members_ = 0;
  ByLane l1_members_;
};

}  // namespace arcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
