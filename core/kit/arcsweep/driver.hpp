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
  const Position* previous = nullptr;      // Likewise.
  bool any_writes = false;
  std::uint8_t* log = nullptr;  // Or else it starts as ones, and gets 0 for a miss or 1 + the tier that hit.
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
};

template <class P>
concept Settles = requires(const P& policy) {
  policy.settled();
};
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
    const std::size_t step = sifts() || history_ != nullptr ? Sifter::most_accesses : accesses.count;
    for (std::size_t first = 0; first < accesses.count; first += step) {
      const std::size_t count = std::min(step, accesses.count - first);
      sifts() ? serve_sifted(accesses, first, count) : serve_unsifted(accesses, first, count);
      if (history_ != nullptr) history_->note_repeats({accesses.previous + first, count});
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
                        .position = ledger.trace_position_ = accesses.begin + i},
                       Untimed<P> ? 0 : accesses.times_ns[i]};
    ledger.outcomes_ = 0;
    if (Settles<P> && ledger.is_settled(access.page)) {
      ledger.hit(access);
    } else if (plain || passes(access, ledger)) {
      if (!plain) access.position -= ledger.books_.turned_away;
      policy.access(access, ledger);
      require(ledger.outcomes_ != 0, "it reported no hit, insertion or bypass for an access");
      require(ledger.outcomes_ == 1, "it reported two outcomes for one access");
      require(ledger.used() <= ledger.capacity(), "it holds more than c after an access");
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

  void serve_unsifted(const Accesses& accesses, std::size_t first, std::size_t count) {
    if (history_ != nullptr) sifter_.see(accesses.begin + first, {accesses.pages + first, count});
    Point& point = *points_.front();
    is_plain(point, accesses) ? serve_all<true>(point, accesses, first, first + count)
                              : serve_all<false>(point, accesses, first, first + count);
  }

  template <bool plain>
  [[gnu::flatten, gnu::noinline]] void serve_all(Point& point, const Accesses& shared, std::size_t first,
                                                 std::size_t end) const {
    const Accesses accesses = shared;  // A copy of its own can stay in registers.
    Ledger ledger(point.books, plain, false);
    for (std::size_t i = first; i < end; ++i) {
      if constexpr (!Settles<P>) ledger.prefetch(accesses.pages[i + Accesses::look_ahead]);
      serve<plain>(point.policy, ledger, accesses, i);
    }
  }

  void serve_sifted(const Accesses& accesses, std::size_t first, std::size_t count) {
    if constexpr (Settles<P>) {
      sifter_.sift(accesses.begin + first, {accesses.pages + first, count},
                   accesses.any_writes ? accesses.writes + first : nullptr);
      for (std::size_t i = 0; i < points_.size(); ++i) {
        Point& point = *points_[i];
        is_plain(point, accesses) ? serve_some<true>(point, accesses, first, sifter_.unsettled(i))
                                  : serve_some<false>(point, accesses, first, sifter_.unsettled(i));
      }
    }
  }

  // Those from `first` on whose bits are set.
  template <bool plain>
  [[gnu::flatten, gnu::noinline]] void serve_some(Point& point, const Accesses& accesses, std::size_t first,
                                                  std::uint64_t left) const {
    Ledger ledger(point.books, plain, true);
    point.books.prefetcher.fetch_all_but_states(accesses.pages + first, left);
    while (left != 0) {
      const auto bit = static_cast<unsigned>(std::countr_zero(left));
      left &= left - 1;
      serve<plain>(point.policy, ledger, accesses, first + bit);
      if (std::exchange(ledger.disturbed_, false)) [[unlikely]]
        left |= sifter_.sift_again(point.books, bit + 1);
    }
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
          detail::Settles<P>, !detail::Untimed<P>};
}

}  // namespace arcsweep
