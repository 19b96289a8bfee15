#include "io/import/sequence.hpp"

#include <numeric>
#include <queue>

#include "io/import/natural_order.hpp"
#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

// Within this, a file that starts before the last has ended continues it: traces are slightly out of order.
constexpr std::int64_t clock_disorder_ns = 10 * second;
constexpr std::int64_t farthest_time_ns = (std::int64_t{1} << 62) - 1;  // Any two can be subtracted.

}  // namespace

class RequestSequence::Cursor {
 public:
  Cursor(const Spool<PageRequest>& spool, const Leg& leg, std::uint64_t buffered)
      : spool_(&spool), leg_(&leg), buffered_(buffered) {
    load();
  }

  [[nodiscard]] bool done() const { return block_.empty(); }
  [[nodiscard]] std::uint64_t taken() const { return taken_; }
  [[nodiscard]] const PageRequest& request() const { return block_.front(); }

  [[nodiscard]] std::int64_t time_ns() const {
    const __int128_t time = request().time_ns + leg_->shift_ns;
    if (time > farthest_time_ns || time < -farthest_time_ns)
      throw InputError("the times in " + leg_->part->name + " are centuries from the others",
                       "Check their units.");
    return static_cast<std::int64_t>(time);
  }

  void advance() {
    ++taken_;
    block_ = block_.subspan(1);
    if (block_.empty()) load();
  }

 private:
  void load() {
    const std::uint64_t left = leg_->part->count - taken_;
    if (left != 0) block_ = spool_->read(leg_->part->first + taken_, std::min(left, buffered_), buffer_);
  }

  const Spool<PageRequest>* spool_;
  const Leg* leg_;
  std::uint64_t buffered_;
  std::uint64_t taken_ = 0;
  std::vector<PageRequest> buffer_;
  std::span<const PageRequest> block_;
};

RequestSequence::RequestSequence(const Collector& collected, const ImportSettings& settings)
    : collected_(collected), settings_(settings) {
  const std::vector<SourcePart>& parts = collected.parts();
  std::vector<std::size_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  // Files were read in their order, but an archive's members as they came.
  if (settings.combine != Combine::listed) {
    std::ranges::stable_sort(order, [&](std::size_t left, std::size_t right) {
      if (parts[left].file != parts[right].file) return parts[left].file < parts[right].file;
      return naturally_before(parts[left].name, parts[right].name);
    });
  }
  std::vector<std::size_t> part_ranks(parts.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    part_ranks[order[rank]] = rank;
    if (parts[order[rank]].start_ns) legs_.push_back({&parts[order[rank]]});
  }
  device_ranks_ = collected.devices().ranks(part_ranks);
  if (!legs_.empty()) align_clocks();
}

void RequestSequence::align_clocks() {
  const auto start = [](const Leg& leg) { return __int128_t{*leg.part->start_ns}; };
  if (settings_.combine == Combine::merge) {
    const __int128_t earliest = start(std::ranges::min(legs_, {}, start));
    for (Leg& leg : legs_) leg.shift_ns = -earliest;
    return;
  }
  for (std::size_t i = 0; i < legs_.size(); ++i) {
    Leg& leg = legs_[i];
    if (i == 0 || settings_.combine == Combine::alternate) {
      leg.shift_ns = -start(leg);
      continue;
    }
    const Leg& before = legs_[i - 1];
    const __int128_t end = before.part->end_ns;
    leg.shift_ns = before.shift_ns;
    if (collected_.layout().clock_restarts) {
      leg.shift_ns += end;
    } else if (start(leg) < end - clock_disorder_ns) {
      leg.shift_ns += end - start(leg);
    }
  }
}

template <class Take>
void RequestSequence::combine(Take take) const {
  constexpr std::uint64_t block = Spool<PageRequest>::block_items;
  if (settings_.combine == Combine::join || settings_.combine == Combine::listed) {
    for (const Leg& leg : legs_) {
      for (Cursor cursor(collected_.requests(), leg, block); !cursor.done(); cursor.advance()) take(cursor);
    }
    return;
  }
  // Each part keeps its own order, and a tie goes to the earlier part.
  using Turn = std::pair<std::int64_t, std::size_t>;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
  std::vector<Cursor> cursors;
  cursors.reserve(legs_.size());
  const auto enqueue = [&](std::size_t index) {
    const Cursor& cursor = cursors[index];
    if (cursor.done()) return;
    turns.emplace(
        settings_.combine == Combine::merge ? cursor.time_ns() : static_cast<std::int64_t>(cursor.taken()),
        index);
  };
  for (const Leg& leg : legs_) {
    cursors.emplace_back(collected_.requests(), leg, std::max<std::uint64_t>(64, block / legs_.size()));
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

std::uint64_t RequestSequence::visit(const Visitor& visitor) const {
  std::uint64_t outside = 0;
  std::uint64_t position = 0;
  combine([&](const Cursor& cursor) {
    PageRequest request = cursor.request();
    const std::int64_t time_ns = cursor.time_ns();
    const bool in_time = time_ns >= settings_.times_ns.first && time_ns < settings_.times_ns.end;
    const std::uint64_t begin = position;
    position += in_time ? request.pages : 0;
    const std::uint64_t first = std::max(begin, settings_.accesses.first);
    const std::uint64_t end = std::min(position, settings_.accesses.end);
    if (first >= end) {
      ++outside;
      return;
    }
    request.address += first - begin;
    request.pages = static_cast<std::uint32_t>(end - first);
    if (request.space < PageRequest::text_space) request.space = device_ranks_[request.space];
    visitor(request, time_ns);
  });
  return outside;
}

}  // namespace arcsweep
