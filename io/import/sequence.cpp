#include "io/import/sequence.hpp"

#include <queue>

#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Within this, a file that starts before the last has ended continues it: traces are slightly out of order.
constexpr std::int64_t clock_disorder_ns = 10 * second;
constexpr std::uint64_t held_at_once = Spool<PageRequest>::usual_block_items;

}  // namespace

class Sequence::Cursor {
 public:
  Cursor(const Spool<PageRequest>& spool, const Leg& leg, std::uint64_t buffered)
      : spool_(&spool), leg_(&leg), buffered_(buffered) {
    load();
  }

  [[nodiscard]] bool done() const { return block_.empty(); }
  [[nodiscard]] std::uint64_t taken() const { return taken_; }
  [[nodiscard]] const PageRequest& request() const { return block_.front(); }
  [[nodiscard]] std::int64_t time_ns() const { return time_of(request(), *leg_); }

  void advance() {
    ++taken_;
    block_ = block_.subspan(1);
    if (block_.empty()) load();
  }

 private:
  void load() {
    const std::uint64_t left = leg_->count - taken_;
    if (left != 0) block_ = spool_->read(leg_->first + taken_, std::min(left, buffered_), buffer_);
  }

  const Spool<PageRequest>* spool_;
  const Leg* leg_;
  std::uint64_t buffered_;
  std::uint64_t taken_ = 0;
  std::vector<PageRequest> buffer_;
  std::span<const PageRequest> block_;
};

void Sequence::refuse_time(const Leg& leg) {
  throw InputError("the times in " + leg.part->name + " are centuries from the others", "Check their units.");
}

std::uint64_t Sequence::take_back(const SourcePart& part) {
  if (entered_ != &part) return 0;
  const std::uint64_t count = legs_.back().count;
  legs_.pop_back();
  entered_ = nullptr;
  return count;
}

// A joined part whose clock is behind that of the leg before it is delayed to follow it. Parts without this
// trace's devices are no legs, so they delay nothing.
void Sequence::align_clocks() {
  for (; aligned_ < legs_.size(); ++aligned_) {
    Leg& leg = legs_[aligned_];
    if (settings_.joins() && !layout_.clock_restarts) {
      const __int128_t start = *leg.part->start_ns + leg.part->shift_ns + delay_ns_;
      const Leg* before = aligned_ == 0 ? nullptr : &legs_[aligned_ - 1];
      const __int128_t end = before == nullptr ? 0 : before->part->end_ns + before->shift_ns;
      if (start < end - clock_disorder_ns) delay_ns_ += end - start;
    }
    leg.shift_ns = leg.part->shift_ns + delay_ns_;
  }
}

template <class Take>
void Sequence::combine(std::span<const Leg> legs, Take take) const {
  if (settings_.joins()) {
    for (const Leg& leg : legs) {
      for (Cursor cursor(held_, leg, held_at_once); !cursor.done(); cursor.advance()) take(cursor);
    }
    return;
  }
  // Each part keeps its own order, and a tie goes to the earlier part.
  using Turn = std::pair<std::int64_t, std::size_t>;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  std::vector<Cursor> cursors;
  cursors.reserve(legs.size());
  const auto enqueue = [&](std::size_t index) {
    const Cursor& cursor = cursors[index];
    if (cursor.done()) return;
    turns.emplace(
        settings_.combine == Combine::merge ? cursor.time_ns() : static_cast<std::int64_t>(cursor.taken()),
        index);
  };
  for (const Leg& leg : legs) {
    cursors.emplace_back(held_, leg, std::max<std::uint64_t>(256, held_at_once / legs.size()));
    enqueue(cursors.size() - 1);
  }
  while (!turns.empty()) {
    const std::size_t index = turns.top().second;
    turns.pop();
    take(cursors[index]);
    cursors[index].advance();
    enqueue(index);
  }
}

void Sequence::release(Relay<PageRequest>& out, Spool<PageRequest> fresh,
                       const std::function<void(std::uint64_t, std::uint64_t)>& on_block) {
  const std::span<Leg> waiting = std::span(legs_).subspan(aligned_);
  std::ranges::sort(waiting, {}, [](const Leg& leg) { return leg.part->rank; });
  align_clocks();
  std::uint64_t done = 0;
  combine(waiting, [&](const Cursor& cursor) {
    select(cursor.request(), cursor.time_ns(), out);
    if (++done % held_at_once == 0) on_block(done, held_.size());
  });
  held_ = std::move(fresh);
}

Sequence::Cut Sequence::cut_to_ranges(std::uint32_t pages, std::int64_t time_ns) {
  const bool ended = time_ns >= settings_.times_ns.end || position_ >= settings_.accesses.end;
  if (pages == 0) return {!ended};
  const std::uint64_t begin = position_;
  position_ += time_ns >= settings_.times_ns.first && time_ns < settings_.times_ns.end ? pages : 0;
  const std::uint64_t first = std::max(begin, settings_.accesses.first);
  const std::uint64_t end = std::min(position_, settings_.accesses.end);
  if (first < end)
    return {true, static_cast<std::uint32_t>(first - begin), static_cast<std::uint32_t>(end - first)};
  ++outside_;
  return {settings_.expire && !ended};  // It may start a time to live that ends within the range.
}

}  // namespace arcsweep
