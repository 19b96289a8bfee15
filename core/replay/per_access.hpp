#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/policy.hpp"
#include "core/replay/cache.hpp"

// The simple way to write a policy: a class with
//
//   explicit P(const Setup&);
//   void access(const Access&, Ledger&);
//   std::vector<std::int64_t> extras() const;   // optional, in the order of Policy::counters
//   double target() const;                      // optional, plotted over time as p
//
// and `.make = make_per_access<P>` in its declaration.
namespace arcsweep {

struct Access {
  Position position;
  Position previous;  // no_position for a page's first access.
  Page page;
  bool write;
  std::uint8_t priority;
  std::uint64_t size_bytes;
  std::int64_t time_ns;  // The trace's own, which may step back, or round(position * 1e9 / rate).
};

// Counts what a policy reports and knows which pages are dirty. For each access the policy calls exactly
// one of hit, insert and bypass, and evict for each page that leaves the cache.
class Ledger {
 public:
  explicit Ledger(const TraceShape& trace) : dirty_(trace.writes == 0 ? 0 : trace.footprint) {}

  void hit(const Access& access, std::size_t tier = 0) {
    ++counters_.hits;
    if (access.write) {
      ++counters_.write_hits;
      dirty_[access.page] = State::dirty;
    }
    if (log_ != nullptr) log_[access.position - log_begin_] = static_cast<std::uint8_t>(tier + 1);
  }

  void insert(const Access& access) {
    ++counters_.insertions;
    if (access.write) dirty_[access.page] = State::dirty;
  }

  void bypass(const Access& /*access*/) { ++counters_.bypasses; }

  void evict(Page page) {
    if (!dirty_.empty() && dirty_[page] == State::dirty) {
      ++counters_.dirty_evictions;
      dirty_[page] = State::clean;
    } else {
      ++counters_.clean_evictions;
    }
  }

 private:
  template <class P>
  friend class PerAccess;

  // Not a char, which the compiler must assume to alias all of a policy's state.
  enum class State : std::uint8_t { clean, dirty };

  Counters counters_;
  std::vector<State> dirty_;
  HitLog log_ = nullptr;
  Position log_begin_ = 0;
};

template <class P>
class PerAccess final : public Cache {
 public:
  explicit PerAccess(const Setup& setup)
      : policy_(setup),
        ledger_(setup.trace.shape),
        trace_(setup.trace),
        priorities_(setup.priorities),
        rate_(setup.rate) {}

  // Flattening lets the compiler drop the fields of Access that the policy does not read.
  [[gnu::flatten]] void replay(const Segment& segment, HitLog log) override {
    ledger_.log_ = log;
    ledger_.log_begin_ = segment.begin;
    Position position = segment.begin;
    std::size_t index = segment.first_run;
    for (const Run run : segment.runs) {
      for (std::uint32_t k = 0; k < run.length; ++k, ++position) {
        const Page page = run.page + k;
        policy_.access({.position = position,
                        .previous = run.previous == no_position ? no_position : run.previous + k,
                        .page = page,
                        .write = run.write != 0,
                        .priority = priorities_.empty() ? run.priority : priorities_[page],
                        .size_bytes = trace_.access_bytes(index),
                        .time_ns = time_ns(index, position)},
                       ledger_);
      }
      ++index;
    }
  }

  [[nodiscard]] Counters counters() const override { return ledger_.counters_; }

  [[nodiscard]] std::vector<std::int64_t> extras() const override {
    if constexpr (requires { policy_.extras(); }) return policy_.extras();
    return {};
  }

  void sample(Sample& sample) const override {
    sample.hits = ledger_.counters_.hits;
    if constexpr (requires { policy_.target(); }) sample.p = policy_.target();
  }

 private:
  [[nodiscard]] std::int64_t time_ns(std::size_t run, Position position) const {
    if (!trace_.times_ns.empty()) return trace_.times_ns[run];
    // Adding a half before truncating rounds, with no library call that the compiler would have to keep.
    const double half_up = static_cast<double>(position) * 1e9 / rate_ + 0.5;
    return rate_ == 0 ? 0 : static_cast<std::int64_t>(half_up);
  }

  P policy_;
  Ledger ledger_;
  Trace trace_;
  std::span<const std::uint8_t> priorities_;
  double rate_;
};

template <class P>
std::unique_ptr<Cache> make_per_access(const Setup& setup) {
  return std::make_unique<PerAccess<P>>(setup);
}

// The demand of a policy that takes about so long an access and keeps so much for each page of the trace.
template <int nanoseconds_per_access, int bytes_per_page>
Demand per_access_demand(const Settings& /*settings*/, const Scale& scale) {
  return {static_cast<double>(scale.trace.accesses) * nanoseconds_per_access,
          scale.trace.footprint * (bytes_per_page + 1)};
}

}  // namespace arcsweep
