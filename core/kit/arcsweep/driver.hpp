#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <arcsweep/history.hpp>
#include <arcsweep/ledger.hpp>
#include <arcsweep/setup.hpp>
#include <arcsweep/sifter.hpp>

// The loops that show a policy its accesses. They are compiled with it, so that it is inlined into them.
namespace arcsweep {
namespace detail {

// Consecutive accesses, as columns.
struct Accesses {
  // `pages` goes on for so many entries past the last, which are harmless to prefetch.
  static constexpr std::size_t look_ahead = 24;

  Position begin = 0;
  std::size_t count = 0;
  const Page* pages = nullptr;
  const std::uint8_t* writes = nullptr;
  const std::uint8_t* priorities = nullptr;
  const std::uint64_t* bytes = nullptr;
  const std::int64_t* times_ns = nullptr;  // Only for a policy that needs them.
  bool any_writes = false;
  std::uint8_t* log = nullptr;  // Or else it starts as ones, and gets 0 for a miss or 1 + the tier that hit.

  [[nodiscard]] Accesses part(std::size_t first, std::size_t length) const {
    return {begin + first,
            length,
            pages + first,
            writes + first,
            priorities + first,
            bytes + first,
            times_ns != nullptr ? times_ns + first : nullptr,
            any_writes,
            log != nullptr ? log + first : nullptr};
  }
};

// One policy at one or more points. There is one virtual call for many accesses.
class Driver {
 public:
  virtual ~Driver() = default;

  virtual void replay(const Accesses& accesses) = 0;
  [[nodiscard]] virtual std::vector<std::int64_t> extras(std::size_t point) const = 0;
  [[nodiscard]] virtual double target(std::size_t point) const = 0;
};

struct Rules {
  // Several setups only if the policy settles. With `screened`, a miss that is larger than c, or that the
  // gate refuses, is a bypass that the policy never sees.
  std::unique_ptr<Driver> (*make)(std::span<const Setup> setups, bool screened);
  bool settles;
  bool timed;
  bool needs_recency;
};

template <class P>
concept Settles = requires(const P& policy) {
  policy.settled();
};
template <class P>
concept NeedsRecency = Settles<P> && P::needs_recency;
template <class P>
concept CountsHits = Settles<P> && P::counts_hits;
template <class P>
concept Untimed = requires(P& policy, const Access& access, Ledger& ledger) {
  policy.access(access, ledger);
};

template <class P>
class DriverOf final : public Driver {
 public:
  DriverOf(std::span<const Setup> setups, bool screened)
      : screened_(screened), history_(setups.front().history), sifter_(setups.front().books) {
    for (const Setup& setup : setups) {
      setup.shared.point = points_.size();
      setup.shared.turn = 0;
      points_.push_back(std::make_unique<Point>(setup));
      if constexpr (Settles<P>) sifter_.add(setup.books, points_.back()->policy.settled());
    }
  }

  void replay(const Accesses& accesses) override {
    // A RecencyOrder must be able to tell which pages came since the history was last brought up to date.
    const std::size_t step = sifts() || NeedsRecency<P> ? Sifter::most_accesses : accesses.count;
    for (std::size_t first = 0; first < accesses.count; first += step) {
      const Accesses part = accesses.part(first, std::min(step, accesses.count - first));
      if constexpr (NeedsRecency<P>) history_->open(part.count);
      const Page* upcoming = accesses.pages + std::min(first + step, accesses.count - part.count);
      sifts() ? serve_sifted(part, upcoming) : serve_unsifted(part);
      if constexpr (NeedsRecency<P>) history_->close();
    }
  }

  [[nodiscard]] std::vector<std::int64_t> extras(std::size_t point) const override {
    const P& policy = points_[point]->policy;
    if constexpr (requires { policy.extras(); }) return policy.extras();
    return {};
  }

  [[nodiscard]] double target(std::size_t point) const override {
    const P& policy = points_[point]->policy;
    if constexpr (requires { policy.target(); }) return policy.target();
    return std::numeric_limits<double>::quiet_NaN();
  }

 private:
  struct Point {
    explicit Point(const Setup& setup) : policy(setup), books(setup.books) {}

    P policy;
    Books& books;
  };

  // Mostly a constant, which the compiler then works with.
  static Mark settled_mark(const P& policy) {
    if constexpr (Settles<P>) return policy.settled();
    return 0;
  }

  static bool is_plain(const Point& point, const Accesses& accesses) {
    return point.books.sizes == nullptr && point.books.gate == nullptr && !accesses.any_writes &&
           accesses.log == nullptr;
  }

  // Gives the access its size, and says whether the policy is to see it.
  bool passes(Access& access, const Ledger& ledger) const {
    const Books& books = ledger.books_;
    const bool resident = ledger.holds(access.page);
    if (books.sizes != nullptr)
      access.size =
          resident && screened_ ? books.sizes[access.page] : std::max<std::uint64_t>(1, access.bytes);
    if (resident) return true;
    const bool refused =
        screened_ && (access.size > books.capacity ||
                      (books.gate != nullptr && !books.gate->admits(access.page, access.bytes)));
    if (!refused && books.sizes != nullptr) books.sizes[access.page] = access.size;
    return !refused;
  }

  // Once this is inlined, the compiler drops the fields of the access that the policy does not read.
  template <bool plain>
  void serve(P& policy, Ledger& ledger, const Accesses& accesses, std::size_t i) const {
    TimedAccess access{{.page = ledger.page_ = accesses.pages[i],
                        .write = !plain && accesses.writes[i] != 0,
                        .priority = accesses.priorities[i],
                        .size = 1,
                        .bytes = accesses.bytes[i],
                        .position = accesses.begin + i},
                       Untimed<P> ? 0 : accesses.times_ns[i]};
    ledger.trace_position_ = access.position;
    ledger.outcomes_ = 0;
    ledger.inserted_ = false;
    if (CountsHits<P> && ledger.holds(access.page)) {
      ledger.count_hit(access);
    } else if (Settles<P> && !CountsHits<P> && ledger.is_settled(access.page)) {
      ledger.hit(access);
    } else if (plain || passes(access, ledger)) {
      if (!plain) access.position -= ledger.books_.turned_away;
      policy.access(access, ledger);
      require(ledger.outcomes_ != 0, "it reported no hit, insertion or bypass for an access");
      require(ledger.outcomes_ == 1, "it reported two outcomes for one access");
      require(ledger.used() <= ledger.capacity(), "it holds more than c after an access");
      if (ledger.inserted_)
        ledger.totals_.inserted_bytes += accesses.bytes[i];  // Read late, it takes no register.
    } else {
      ++ledger.books_.turned_away;
      ledger.bypass(access);
    }
    if (!plain && accesses.log != nullptr) accesses.log[i] = ledger.served_by_;
  }

  // Sifting pays where it hides waits for memory, or is shared.
  [[nodiscard]] bool sifts() const {
    return Settles<P> && (points_.size() > 1 || points_.front()->books.prefetcher.is_needed());
  }

  void serve_unsifted(const Accesses& accesses) {
    if constexpr (NeedsRecency<P>) sifter_.pass(accesses.begin, {accesses.pages, accesses.count});
    Point& point = *points_.front();
    is_plain(point, accesses) ? serve_all<true>(point, accesses) : serve_all<false>(point, accesses);
  }

  template <bool plain>
  [[gnu::flatten, gnu::noinline]] void serve_all(Point& point, const Accesses& shared) const {
    const Accesses accesses = shared;  // A copy of its own can stay in registers.
    Ledger ledger(point.books, {plain, false, NeedsRecency<P>, CountsHits<P>}, settled_mark(point.policy));
    const bool prefetches = !Settles<P> && point.books.prefetcher.is_needed();
    Bits settled = 0;
    for (std::size_t i = 0; i < accesses.count; ++i) {
      if (prefetches) ledger.prefetch(accesses.pages[i + Accesses::look_ahead]);
      serve<plain>(point.policy, ledger, accesses, i);
      if (NeedsRecency<P> && ledger.is_settled(ledger.page_)) settled |= Bits{1} << i % window_length;
    }
    if constexpr (NeedsRecency<P>)
      point.books.outsiders.add(accesses.begin,
                                first_bits(static_cast<std::int64_t>(accesses.count)) & ~settled);
    ledger.close();
  }

  void serve_sifted(const Accesses& accesses, const Page* upcoming) {
    if constexpr (Settles<P>) {
      sifter_.sift<CountsHits<P>, NeedsRecency<P>>(accesses.begin, {accesses.pages, accesses.count},
                                                   accesses.any_writes ? accesses.writes : nullptr, upcoming);
      for (std::size_t i = 0; i < points_.size(); ++i) {
        Point& point = *points_[i];
        point.books.prefetcher.fetch_all_but_states(accesses.pages, sifter_.unserved(i),
                                                    sifter_.unserved_nearby(i));
        is_plain(point, accesses) ? serve_some<true>(point, accesses, i)
                                  : serve_some<false>(point, accesses, i);
      }
    }
  }

  template <bool plain>
  [[gnu::flatten, gnu::noinline]] void serve_some(Point& point, const Accesses& shared,
                                                  std::size_t index) const {
    const Accesses accesses = shared;
    Ledger ledger(point.books, {plain, true, NeedsRecency<P>, CountsHits<P>}, settled_mark(point.policy));
    Bits outsiders = NeedsRecency<P> ? sifter_.outsiders(index) : 0;
    for (ledger.unserved_ = sifter_.unserved(index); ledger.unserved_ != 0;) {
      const auto i = static_cast<unsigned>(std::countr_zero(ledger.unserved_));
      ledger.unserved_ &= ledger.unserved_ - 1;
      serve<plain>(point.policy, ledger, accesses, i);
      if (NeedsRecency<P> && ledger.is_settled(ledger.page_)) outsiders &= ~(Bits{1} << i);
    }
    if constexpr (NeedsRecency<P>) point.books.outsiders.add(accesses.begin, outsiders);
    ledger.close();
  }

  std::vector<std::unique_ptr<Point>> points_;
  bool screened_;
  History* history_;
  Sifter sifter_;
};

}  // namespace detail

// For Policy::rules.
template <class P>
detail::Rules rules(const Settings& /*settings*/) {
  return {[](std::span<const Setup> setups, bool screened) -> std::unique_ptr<detail::Driver> {
            return std::make_unique<detail::DriverOf<P>>(setups, screened);
          },
          detail::Settles<P>, !detail::Untimed<P>, detail::NeedsRecency<P>};
}

}  // namespace arcsweep
