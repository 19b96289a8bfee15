// PFOO-L: D. S. Berger, N. Beckmann and M. Harchol-Balter, "Practical Bounds on Optimal Caching with Variable
// Object Sizes", SIGMETRICS 2018. A hit costs its object's size times the requests for which it must have
// stayed. No cache can spend more than c times the length of the trace, or do better than to buy the cheapest
// hits.
//
// The offers are not sorted, which would take memory for each request. Passes over the trace find the highest
// price that is paid, a digit at a time, and the replay buys what is cheaper.
#include <algorithm>
#include <bit>
#include <limits>
#include <vector>

#include <arcsweep/large_vector.hpp>

#include "core/replay/cache.hpp"

namespace arcsweep {
namespace {

using Cost = __uint128_t;

// What it takes to make one request a hit.
struct Offer {
  static constexpr std::uint64_t priceless = std::numeric_limits<std::uint64_t>::max();

  Cost cost = 0;
  std::uint64_t price = priceless;  // The bits of a double, which are ordered as its values are.
};

// Makes an offer for each request of a trace in turn.
class Offers {
 public:
  Offers(const Trace& trace, const Point& point)
      : c_(point.size),
        warmup_(point.warmup),
        in_bytes_(point.in_bytes),
        for_bytes_(point.settings.text("goal") == "bytes"),
        pasts_(trace.shape.footprint) {}

  void rewind() { std::ranges::fill(pasts_, Past{}); }

  // Calls `visit(offer, run)` for each request of the next segment.
  template <class Visit>
  void for_each(const Segment& segment, Visit visit) {
    Position position = segment.begin;
    for (std::size_t run = 0; run < segment.runs; ++run) {
      __builtin_prefetch(&pasts_[segment.pages[run + Segment::look_ahead]]);
      for (Page k = 0; k < segment.lengths[run]; ++k)
        visit(next(pasts_[segment.pages[run] + k], position++, segment.bytes[run]), run);
    }
  }

 private:
  struct Past {
    Position latest = 0;
    // An object keeps the size with which it entered, which may be any that it has had.
    std::uint64_t smallest = std::numeric_limits<std::uint64_t>::max();
  };

  Offer next(Past& past, Position position, std::uint64_t bytes) const {
    Offer offer;
    if (position >= warmup_ && past.smallest <= c_) {
      const std::uint64_t stay = std::min(position - past.latest, position + 1 - warmup_);
      offer.cost = Cost{past.smallest} * stay;
      const double cost = static_cast<double>(past.smallest) * static_cast<double>(stay);
      offer.price = std::bit_cast<std::uint64_t>(for_bytes_ ? cost / static_cast<double>(bytes) : cost);
    }
    past = {position, std::min(past.smallest, in_bytes_ ? std::max<std::uint64_t>(1, bytes) : 1)};
    return offer;
  }

  std::uint64_t c_;
  Position warmup_;
  bool in_bytes_;
  bool for_bytes_;
  LargeVector<Past> pasts_;
};

class PfooL final : public Cache {
 public:
  PfooL(const Trace& trace, const Point& point)
      : offers_(trace, point),
        may_overspend_(point.settings.text("goal") == "bytes"),
        budget_(Cost{point.size} * (trace.shape.accesses - point.warmup)) {
    for (int shift = 64 - digit_bits; shift >= 0; shift -= digit_bits) {
      if (find_digit(trace, shift)) break;
    }
  }

  void replay(const Segment& segment, HitLog log) override {
    offers_.for_each(segment, [&](const Offer& offer, std::size_t run) {
      const bool hit = offer.price < last_price_ || (offer.price == last_price_ && buy_last(offer));
      const bool write_hit = hit && segment.writes[run] != 0;
      ++(hit ? counters_.hits : counters_.bypasses);
      counters_.write_hits += write_hit ? 1 : 0;
      weights_.missed_bytes += hit ? 0 : segment.bytes[run];
      weights_.written_bytes += write_hit ? segment.bytes[run] : 0;
      if (log != nullptr) *log++ = hit ? 1 : 0;
    });
  }

  [[nodiscard]] std::vector<Reading> read() const override { return {{counters_, weights_}}; }
  void sample(std::span<Sample> samples) const override { samples[0].hits = counters_.hits; }

 private:
  static constexpr int digit_bits = 16;

  // Pays for the offers that agree with the last price so far and have a lower digit here. Says whether the
  // price is now known, because its other digits are 0 or the budget pays for everything.
  bool find_digit(const Trace& trace, int shift) {
    const std::uint64_t lower_digits = (std::uint64_t{1} << shift) - 1;
    std::vector<Cost> costs(1 << digit_bits);
    std::vector<std::uint64_t> rests(costs.size());
    for_each_segment(trace, {.sizes = true}, [&](const Segment& segment) {
      offers_.for_each(segment, [&](const Offer& offer, std::size_t /*run*/) {
        const std::uint64_t digit = (offer.price ^ last_price_) >> shift;
        if (digit >= costs.size()) return;
        costs[digit] += offer.cost;
        rests[digit] |= offer.price & lower_digits;
      });
    });
    offers_.rewind();
    for (std::uint64_t digit = 0; digit < costs.size(); budget_ -= costs[digit++]) {
      if (costs[digit] <= budget_) continue;
      last_price_ |= digit << shift;
      return rests[digit] == 0;
    }
    last_price_ = Offer::priceless;
    spent_ = true;
    return true;
  }

  // Part of an offer is worth part of its bytes, so for bytes the bound takes all of the first that is too
  // dear.
  bool buy_last(const Offer& offer) {
    if (spent_) return false;
    spent_ = offer.cost > budget_;
    if (!spent_) budget_ -= offer.cost;
    return !spent_ || may_overspend_;
  }

  Offers offers_;
  bool may_overspend_;
  Cost budget_;  // What is left for the offers at the last price.
  std::uint64_t last_price_ = 0;
  bool spent_ = false;
  Counters counters_;
  Weights weights_;
};

Demand pfoo_l_demand(const Settings& /*settings*/, const Scale& scale) {
  return {50.0 * static_cast<double>(scale.trace.accesses),
          large_block_bytes(16 * scale.trace.footprint) + (2 << 20)};
}

const Shortcut pfoo_l_in_passes{.make = make_cache<PfooL>, .demand = pfoo_l_demand, .needs = {.sizes = true}};

}  // namespace

Policy pfoo_l_policy() {
  return {.name = "pfoo-l",
          .summary = "No policy but a bound: none has more hits, or with goal = \"bytes\" more hit bytes",
          .parameters = {{.name = "goal",
                          .kind = Kind::choice,
                          .fallback = "misses",
                          .meaning = "What it bounds: the misses, or the bytes that are missed",
                          .choices = {"misses", "bytes"}}},
          .units = Units::objects_or_bytes,
          .shortcut = &pfoo_l_in_passes};
}

}  // namespace arcsweep
