// MIN: Belady, "A study of replacement algorithms for a virtual-storage computer", IBM Systems Journal 1966.
// A resident page is known by the position of its next access, so the victim is the latest position of a set.
#include "core/bits/position_tree.hpp"
#include "core/policy.hpp"
#include "core/replay/cache.hpp"

namespace arcsweep {
namespace {

// `length` accesses from `first` on, whose pages are next accessed from `next` on.
struct Reuse {
  Position first;
  Position next;
  std::uint64_t length;
};

// The trace's runs turned around, in the order of `first`. Their sources never overlap, so a bitmap of where
// they start sorts them in linear time.
std::vector<Reuse> find_reuses(const Trace& trace) {
  PositionSet starts(trace.shape.accesses);
  for (const Run& run : trace.runs) {
    if (run.previous != no_position) starts.add(run.previous, 1);
  }
  std::vector<std::size_t> before(trace.shape.accesses / window_length + 2);
  for (std::size_t word = 1; word < before.size(); ++word) {
    before[word] = before[word - 1] + static_cast<std::size_t>(std::popcount(starts.word(word - 1)));
  }
  std::vector<Reuse> reuses(before.back() + 1, {no_position, no_position, 0});
  Position position = 0;
  for (const Run& run : trace.runs) {
    if (run.previous != no_position) {
      const std::size_t word = run.previous / window_length;
      const Bits earlier = starts.word(word) & ((Bits{1} << run.previous % window_length) - 1);
      reuses[before[word] + static_cast<std::size_t>(std::popcount(earlier))] = {run.previous, position,
                                                                                 run.length};
    }
    position += run.length;
  }
  return reuses;
}

class Min final : public Cache {
 public:
  explicit Min(const Setup& setup)
      : room_(setup.size),
        reuses_(find_reuses(setup.trace)),
        awaited_(setup.trace.shape.accesses),
        dirty_(setup.trace.shape.accesses) {}

  void replay(const Segment& segment, HitLog log) override {
    Position position = segment.begin;
    for (const Run run : segment.runs) {
      for (const Position end = position + run.length; position < end; ++position) {
        // A hit leaves its member behind. It lies in the past, so it is never the latest while a page is
        // awaited.
        const bool hit = awaited_.contains(position);
        if (!hit) make_room();
        counters_.hits += hit;
        counters_.write_hits += hit && run.write != 0;
        counters_.insertions += !hit;
        keep(position, run.write != 0 || (hit && is_dirty(position)));
        if (log != nullptr) *log++ = hit;
      }
    }
  }

  [[nodiscard]] Counters counters() const override { return counters_; }
  void sample(Sample& sample) const override { sample.hits = counters_.hits; }

 private:
  [[nodiscard]] bool is_dirty(Position next) const {
    return (dirty_.word(next / window_length) >> next % window_length & 1) != 0;
  }

  void make_room() {
    if (room_ > 0) {
      --room_;
      return;
    }
    const bool dirty =
        dead_evicted_ < dead_.size() ? dead_[dead_evicted_++] : is_dirty(awaited_.take_latest());
    ++(dirty ? counters_.dirty_evictions : counters_.clean_evictions);
  }

  void keep(Position position, bool dirty) {
    const Reuse& reuse = reuses_[reuse_];
    if (position < reuse.first) {
      dead_.push_back(dirty);
      return;
    }
    const Position next = reuse.next + (position - reuse.first);
    awaited_.add(next);
    if (dirty) dirty_.add(next, 1);
    reuse_ += position + 1 == reuse.first + reuse.length ? 1 : 0;
  }

  std::uint64_t room_;
  std::vector<Reuse> reuses_;
  std::size_t reuse_ = 0;
  PositionTree awaited_;
  PositionSet dirty_;
  std::vector<bool> dead_;  // Whether each page that is never used again is dirty, least recent first.
  std::size_t dead_evicted_ = 0;
  Counters counters_;
};

Demand min_demand(const Settings& /*settings*/, const Scale& scale) {
  const TraceShape& trace = scale.trace;
  return {8.0 * static_cast<double>(trace.accesses) + 15.0 * static_cast<double>(trace.runs),
          3 * PositionSet::bytes(trace.accesses) + trace.runs * sizeof(Reuse) + trace.footprint};
}

}  // namespace

Policy min_policy() {
  return {.name = "min",
          .summary = "Belady's optimum: the ceiling for every policy that inserts all its misses",
          .make = make_cache<Min>,
          .demand = min_demand};
}

}  // namespace arcsweep
