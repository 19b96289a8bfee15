#include "core/replay/per_access.hpp"

#include <bit>

#include <arcsweep/policy.hpp>

#include "core/parts/admission.hpp"
#include "core/replay/course.hpp"
#include "core/replay/spreader.hpp"
#include "core/replay/trace_history.hpp"

namespace arcsweep {
namespace {

using detail::Driver;

std::size_t state_stride(std::size_t points) {
  return points == 1 ? 1 : std::bit_ceil(std::max(points, detail::Sifter::states_in_vector));
}

// The processor foresees runs by itself, and few pages stay in its caches.
bool waits_for_memory(const TraceShape& trace) {
  return trace.footprint >= 100'000 && !trace.has_long_runs();
}

// Owns the ledgers' memory, and the driver that keeps them.
class PerAccessCaches final : public Cache {
 public:
  PerAccessCaches(const Trace& trace, std::span<const Point> points, std::span<const std::uint8_t> priorities)
      : states_(trace.shape.footprint * state_stride(points.size())),
        ledgers_(points.size()),
        spreader_(trace.shape, points.front(), priorities) {
    const Policy& policy = *points.front().policy;
    const detail::Rules rules = policy.rules(points.front().settings);
    detail::require(policy.needs_time || !rules.timed, "it takes a TimedAccess without declaring needs_time");
    if (rules.needs_recency) history_ = std::make_unique<TraceHistory>(trace);
    if (policy.needs_keys) keys_ = trace.keys_by_page();
    detail::SharedArrays shared{.points = points.size()};
    std::vector<Setup> setups;
    for (const Point& point : points) {
      OwnedLedger& ledger = ledgers_[setups.size()];
      open(ledger.books, setups.size(), point, trace.shape, ledger.sizes);
      setups.push_back(
          {scale_of(point, trace.shape), point.settings, ledger.books, keys_, shared, history_.get()});
      ledger.gate = make_gate(setups.back());
      ledger.books.gate = ledger.gate.get();
    }
    driver_ = rules.make(setups, policy.units != Units::bytes);
  }

  void replay(const Segment& segment, HitLog log) override {
    if (history_) history_->follow(segment);
    try {
      spreader_.feed(segment, log, *driver_, ledgers_.front().books.prefetcher);
    } catch (const BrokenRule& broken) {
      throw BrokenRule(std::string("the policy broke a rule: ") + broken.what());
    }
    position_ = segment.end;
  }

  [[nodiscard]] std::size_t size() const override { return ledgers_.size(); }

  [[nodiscard]] std::vector<Reading> read() const override {
    std::vector<Reading> readings;
    for (const OwnedLedger& ledger : ledgers_) {
      const detail::Books& books = ledger.books;
      readings.push_back({{.hits = hits(books),
                           .write_hits = books.write_hits,
                           .insertions = books.totals.insertions,
                           .bypasses = books.bypasses,
                           .clean_evictions = books.totals.evictions - books.dirty_evictions,
                           .dirty_evictions = books.dirty_evictions},
                          {books.totals.inserted_bytes + books.bypassed_bytes,
                           books.totals.inserted_bytes + books.write_hit_bytes},
                          driver_->extras(readings.size())});
    }
    return readings;
  }

  void sample(std::span<Sample> samples) const override {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples[i].hits = hits(ledgers_[i].books);
      samples[i].p = driver_->target(i);
    }
  }

 private:
  struct OwnedLedger {
    detail::Books books;
    LargeVector<std::uint64_t> sizes;
    std::unique_ptr<detail::Gate> gate;
  };

  void open(detail::Books& books, std::size_t index, const Point& point, const TraceShape& trace,
            LargeVector<std::uint64_t>& sizes) {
    books.states = &states_[index];
    books.stride = state_stride(ledgers_.size());
    books.footprint = trace.footprint;
    books.capacity = point.size;
    books.prefetcher = detail::Prefetcher(waits_for_memory(trace));
    books.prefetcher.watch(books.states, books.stride * sizeof(detail::PageState));
    if (!point.in_bytes) return;
    sizes.resize(trace.footprint);
    books.sizes = sizes.data();
    books.prefetcher.watch(books.sizes, sizeof(std::uint64_t));
  }

  [[nodiscard]] std::uint64_t hits(const detail::Books& books) const {
    return position_ - books.totals.insertions - books.bypasses;
  }

  LargeVector<detail::PageState> states_;
  std::vector<OwnedLedger> ledgers_;
  Spreader spreader_;
  std::vector<std::uint64_t> keys_;
  std::unique_ptr<TraceHistory> history_;
  std::unique_ptr<Driver> driver_;
  Position position_ = 0;
};

std::string lockstep_family(const Point& point, const TraceShape& /*trace*/) {
  const detail::Rules rules = point.policy->rules(point.settings);
  if (!rules.settles || point.cost) return "";
  std::string key = course_key(point) + (point.in_bytes ? "bytes " : "objects ");
  append_key(key, point.rate);
  return key + std::to_string(reinterpret_cast<std::uintptr_t>(rules.make));
}

// Reading and sifting the trace is done once. But a miss costs more than alone, and long runs mostly miss.
Demand lockstep_demand(const Point& largest, std::size_t points, const TraceShape& trace) {
  const Demand one = demand_per_access(largest, trace);
  const std::uint64_t padding = (state_stride(points) - points) * sizeof(detail::PageState) * trace.footprint;
  return {one.nanoseconds * (0.3 + (trace.has_long_runs() ? 1.5 : 0.78) * static_cast<double>(points)),
          one.memory_bytes * points + padding};
}

// A failure must not take the other points with it, so each is then replayed alone.
void replay_in_lockstep(const Trace& trace, std::span<const Point> points, BatchHost& host) {
  try {
    PerAccessCaches caches(trace, points, {});
    run_course(trace, points, caches, host);
  } catch (const std::exception&) {
    for (std::size_t i = 0; i < points.size() && host.advance(0); ++i)
      host.finish(i, replay_point(trace, points[i]));
  }
}

}  // namespace

std::unique_ptr<Cache> make_per_access(const Trace& trace, const Point& point,
                                       std::span<const std::uint8_t> priorities) {
  return std::make_unique<PerAccessCaches>(trace, std::span(&point, 1), priorities);
}

Demand demand_per_access(const Point& point, const TraceShape& trace) {
  Demand demand = point.policy->demand(point.settings, scale_of(point, trace));
  const std::uint64_t words = (point.in_bytes ? 1 : 0) + (point.policy->needs_keys ? 1 : 0);
  demand.memory_bytes +=
      large_block_bytes(trace.footprint * sizeof(detail::PageState)) +
      trace.footprint * (words * sizeof(std::uint64_t) + gate_bytes_per_page(point.settings));
  if (point.policy->rules(point.settings).needs_recency)
    demand.memory_bytes += 2 * detail::PositionSet::bytes(trace.accesses);
  return demand;
}

const Sharing lockstep_sharing{Method::lockstep, detail::Sifter::most_points, lockstep_family,
                               lockstep_demand, replay_in_lockstep};

}  // namespace arcsweep
