// MIN: Belady, "A study of replacement algorithms for a virtual-storage computer", IBM Systems Journal 1966.
// A resident page is known by the position of its next access, so the victim is the latest position of a set.
#include <deque>

#include "core/bits/dispatch.hpp"
#include "core/bits/position_tree.hpp"
#include "core/replay/cache.hpp"

namespace arcsweep {
namespace {

// Tells each access's next use. The trace's runs are turned around for that: a run's previous accesses are
// consecutive, and never overlap another's, so a bitmap of where they start sorts them in linear time.
class NextUses {
 public:
  explicit NextUses(const Trace& trace) : starts_(trace.shape.accesses) {
    for_each_reuse(trace, [&](Position first, Reuse /*reuse*/) { starts_.add(first, 1); });
    std::vector<std::size_t> before(trace.shape.accesses / window_length + 2);
    for (std::size_t word = 1; word < before.size(); ++word)
      before[word] = before[word - 1] + static_cast<std::size_t>(std::popcount(starts_.word(word - 1)));
    reuses_.resize(before.back() + look_ahead);
    for_each_reuse(trace, [&](Position first, Reuse reuse) {
      const std::size_t word = first / window_length;
      const Bits earlier = starts_.word(word) & ((Bits{1} << first % window_length) - 1);
      reuses_[before[word] + static_cast<std::size_t>(std::popcount(earlier))] = reuse;
    });
  }

  // To be asked for each position in turn.
  Position of(Position position) {
    if (left_ == 0) {
      if ((starts_.word(position / window_length) >> position % window_length & 1) == 0) return no_position;
      next_ = reuses_[index_].next;
      left_ = reuses_[index_++].length;
    }
    --left_;
    return next_++;
  }

  // One that `of` will give soon.
  [[nodiscard]] Position foreseen() const { return reuses_[index_ + look_ahead - 1].next; }

 private:
  static constexpr std::size_t look_ahead = 16;

  // `length` consecutive accesses, whose pages are next accessed from `next` on.
  struct Reuse {
    Position next : 48;
    std::uint64_t length : 16;
  };

  template <class Visit>
  static void for_each_reuse(const Trace& trace, Visit visit) {
    for_each_segment(trace, {.previous = true}, [&](const Segment& segment) {
      dispatch_bits([&] {
        Position position = segment.begin;
        for (std::size_t run = 0; run < segment.runs; position += segment.lengths[run++]) {
          if (segment.previous[run] != no_position)
            visit(segment.previous[run], {position, segment.lengths[run]});
        }
      });
    });
  }

  PositionSet starts_;
  LargeVector<Reuse> reuses_;
  std::size_t index_ = 0;
  Position next_ = 0;
  std::uint64_t left_ = 0;
};

class Min final : public Cache {
 public:
  Min(const Trace& trace, const Point& point)
      : c_(point.size),
        room_(point.size),
        next_uses_(trace),
        awaited_(trace.shape.accesses),
        dirty_(trace.shape.accesses),
        sizes_(point.in_bytes ? trace.shape.accesses : 0) {}

  [[gnu::flatten]] void replay(const Segment& segment, HitLog log) override {
    Position position = segment.begin;
    for (std::size_t run = 0; run < segment.runs; ++run) {
      const bool write = segment.writes[run] != 0;
      const std::uint64_t size = sizes_.empty() ? 1 : std::max<std::uint64_t>(1, segment.bytes[run]);
      const Counters before = counters_;
      for (const Position end = position + segment.lengths[run]; position < end; ++position) {
        const bool hit = serve(position, size, write);
        if (log != nullptr) *log++ = hit;
      }
      const std::uint64_t insertions = counters_.insertions - before.insertions;
      weights_.missed_bytes += (insertions + counters_.bypasses - before.bypasses) * segment.bytes[run];
      weights_.written_bytes += (insertions + counters_.write_hits - before.write_hits) * segment.bytes[run];
    }
  }

  [[nodiscard]] std::vector<Reading> read() const override { return {{counters_, weights_}}; }
  void sample(std::span<Sample> samples) const override { samples[0].hits = counters_.hits; }

 private:
  struct Resident {
    std::uint64_t size : 63;
    bool dirty : 1;
  };

  bool serve(Position position, std::uint64_t size, bool write) {
    const Position next = next_uses_.of(position);
    if (!sizes_.empty()) __builtin_prefetch(&sizes_[next_uses_.foreseen()]);
    // A hit leaves its member behind. It lies in the past, so it is never the latest while a page is awaited.
    if (awaited_.contains(position)) {
      ++counters_.hits;
      counters_.write_hits += write;
      const Resident page = awaited_at(position);
      keep(next, {page.size, page.dirty || write});
      return true;
    }
    if (size > c_) {
      ++counters_.bypasses;
      return false;
    }
    while (room_ < size) evict();
    room_ -= size;
    ++counters_.insertions;
    keep(next, {size, write});
    return false;
  }

  [[nodiscard]] Resident awaited_at(Position next) const {
    return {sizes_.empty() ? 1 : sizes_[next],
            (dirty_.word(next / window_length) >> next % window_length & 1) != 0};
  }

  void evict() {
    const Resident victim = dead_.empty() ? awaited_at(awaited_.take_latest()) : dead_.front();
    if (!dead_.empty()) dead_.pop_front();
    room_ += victim.size;
    ++(victim.dirty ? counters_.dirty_evictions : counters_.clean_evictions);
  }

  void keep(Position next, Resident page) {
    if (next == no_position) return dead_.push_back(page);
    awaited_.add(next);
    if (page.dirty) dirty_.add(next, 1);
    if (!sizes_.empty()) sizes_[next] = page.size;
  }

  std::uint64_t c_;
  std::uint64_t room_;
  NextUses next_uses_;
  // Resident pages, by the position of their next use.
  PositionTree awaited_;
  PositionSet dirty_;
  LargeVector<std::uint64_t> sizes_;  // Where c counts bytes.
  std::deque<Resident> dead_;         // Those that are never used again, least recent first.
  Counters counters_;
  Weights weights_;
};

Demand min_demand(const Settings& /*settings*/, const Scale& scale) {
  const TraceShape& trace = scale.trace;
  // Short runs are stored access by access.
  const std::uint64_t reuses = std::min(trace.accesses, 3 * trace.runs / 2 + trace.accesses / 512);
  const std::uint64_t sizes = trace.footprint + (scale.in_bytes ? trace.accesses : 0);
  return {
      18.0 * static_cast<double>(trace.accesses) + 40.0 * static_cast<double>(trace.runs),
      5 * PositionSet::bytes(trace.accesses) + large_block_bytes((reuses + sizes) * sizeof(std::uint64_t))};
}

const Shortcut min_with_foresight{make_cache<Min>, min_demand};

}  // namespace

Policy min_policy() {
  return {
      .name = "min",
      .summary = "Belady's rule: counting objects, the ceiling for every policy that inserts all its misses",
      .units = Units::objects_or_bytes,
      .shortcut = &min_with_foresight};
}

}  // namespace arcsweep
